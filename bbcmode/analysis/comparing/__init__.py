"""Sets two results side by side: emulated and modern, or any two that were saved."""
