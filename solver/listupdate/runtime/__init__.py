"""What knows nothing of list update: errors, files, stopping, kernels, threads and processes."""

import time

IMPORTED_AT = time.time()  # a source file that changed after this may not be what is running
