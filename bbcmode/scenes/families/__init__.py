"""What several scenes share. A scene may import a family, and never another scene."""
