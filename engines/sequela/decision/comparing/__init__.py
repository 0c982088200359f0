"""Two studies side by side: which inputs differ, how the results differ, and what each change contributes."""
