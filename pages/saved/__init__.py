"""Work that lasts: saved analyses, read-only links and the copies that they allow."""
