"""Many runs of a scene, over options and seeds."""
