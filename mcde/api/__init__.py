"""The models and results that users hold. They check arguments, label output and delegate."""
