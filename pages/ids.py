"""Component ids that callbacks and the scripts in assets/ share."""

LAUNCH = "launch"
LAUNCHED = "launched"

ANALYSIS_REQUEST = "analysis-request"
ANALYSIS_VIEW = "analysis-view"
CONTROLS = "controls"
MAIN = "main-result"
MAIN_SIGNATURE = "main-signature"
TABS = "tabs"
TAB = "tab-content"

DATA_REQUEST = "data-request"
DATA_VIEW = "data-view"
DATA_LIST = "data-list"
DATA_DETAIL = "data-detail"
DATA_SIGNATURE = "data-signature"
DATA_OVERVIEW = "data-overview"
DATA_DECISIONS = "data-decisions"
OPEN = "open-"

PAGE = "page"
