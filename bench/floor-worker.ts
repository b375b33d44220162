import { openFloor } from './floor.ts';

const opening = openFloor('floor-worker');

self.onmessage = async ({ data }: MessageEvent<unknown[]>) => {
  (await opening)(data);
  self.postMessage(undefined);
};
