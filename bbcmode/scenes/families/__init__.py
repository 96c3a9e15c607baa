"""Code that several scenes share. A scene may import a family, but never another scene."""
