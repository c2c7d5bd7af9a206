"""The Dash app: `python app.py` serves it, and gunicorn takes `app:server`."""

import sys

from cli import main, use_one_blas_thread

use_one_blas_thread()

if __name__ == "__main__":
    sys.argv.insert(1, "serve")
    sys.exit(main())
elif __name__ != "__mp_main__":  # A job's process imports the main module again, and needs no app.
    from pages.dashboard import web_app

    app = web_app()
    server = app.server
