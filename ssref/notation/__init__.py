Unreadable=read=None
