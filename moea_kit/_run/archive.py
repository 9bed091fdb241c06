class Archive:
    pass
