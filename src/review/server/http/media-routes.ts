import { RESPONSE_ALREADY_SENT } from '@hono/node-server/utils/response';
import { Hono, type Context } from 'hono';
import type { Facts } from '../catalog/group.js';
import { HttpError } from '../http-error.js';
import { PICTURE_TYPES, type PictureKind } from '../media/pictures.js';
import { sendVideo, withScannedFile } from '../media/send-video.js';
import type { Session } from '../session.js';
import type { Routes } from './app.js';
import { parse, pictureRequest } from './requests.js';
import { ID } from './routes.js';

/** The scanned files, and pictures made from them. */
export function mediaRoutes(session: Session): Routes {
  const routes: Routes = new Hono();
  const videoOf = async ({ req }: Context): Promise<Facts> => {
    const video = await (await session.review()).catalog.video(Number(req.param('id')));
    if (video.offline || video.undecodable) throw new HttpError(404, 'This file has no pictures to show.');
    return video;
  };
  routes.get(`/video/${ID}`, async (c) => {
    await sendVideo(await videoOf(c), c.env.incoming, c.env.outgoing);
    return RESPONSE_ALREADY_SENT;
  });
  for (const [kind, type] of Object.entries(PICTURE_TYPES)) {
    routes.get(`/${kind}/${ID}`, async (c) => {
      const video = await videoOf(c);
      const { at, sound } = parse(pictureRequest, c.req.query());
      if (at > video.durationSeconds) throw new HttpError(400, 'That moment is outside the video.');
      if (sound !== undefined && sound >= video.audioTracks) throw new HttpError(400, 'It has no such sound track.');
      const wanted = { kind: kind as PictureKind, video, seconds: at, sound };
      const body = await withScannedFile(video, () => session.pictures.make(wanted, c.req.raw.signal));
      return c.body(body as Uint8Array<ArrayBuffer>, 200, { 'Content-Type': type });
    });
  }
  return routes;
}
