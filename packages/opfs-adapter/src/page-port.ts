import { OffshootError } from '@offshoot/core/base/errors.ts';
import type { Request, ServerPort } from '@offshoot/core/protocol/messages.ts';

/** In the worker: its end of the port to the page that started it. */
export const pagePort: ServerPort = {
  send: (replies) => self.postMessage(replies),
  listen(receive, fail) {
    self.onmessage = ({ data }: MessageEvent<unknown>) => {
      if (Array.isArray(data)) receive(data as Request[]);
    };
    self.onmessageerror = () => fail(new OffshootError('ECLOSED', 'A message was lost.'));
  },
  // The page ends the worker.
  close: () => undefined,
};
