"""`python -m listverify`."""

import listupdate_launcher

if __name__ == "__main__":
    listupdate_launcher.listverify()
