const VIDEO_EXTENSIONS = new Set(
  `3g2 3gp 3gpp amv asf avi dav divx dv dvr-ms evo f4v flv gif insv ivf lrv m1v m2p m2t m2ts m2v m4v mjpeg mjpg mk3d mkv mod
   mov mp4 mpe mpeg mpg mpv mts mxf nsv nut ogm ogv qt rm rmvb tod tp trp ts vob vro webm wmv wtv xvid y4m
   264 265 h264 h265 hevc`.split(/\s+/),
);

export function hasVideoExtension(path: string): boolean {
  return VIDEO_EXTENSIONS.has(extensionOf(path));
}

/** In lower case, without the dot. */
export function extensionOf(path: string): string {
  return /\.([^./\\]+)$/.exec(path)?.[1].toLowerCase() ?? '';
}
