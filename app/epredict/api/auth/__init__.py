"""Who may call what, and what each kind of key may see."""
