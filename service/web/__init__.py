"""The web page, and the route that only it needs."""

from fastapi import APIRouter

from service.web import pages, snapshots
from service.web.pages import sign_in_page

router = APIRouter()
router.include_router(pages.router)
router.include_router(snapshots.router)

__all__ = ["router", "sign_in_page"]
