/** Shared with the page. A preview comes in pieces this long: quick to make after a seek, with few joins. */
export const PREVIEW_SECONDS = 8;
