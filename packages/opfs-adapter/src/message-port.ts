import { OffshootError } from '@offshoot/core/base/errors.ts';
import type { Port } from '@offshoot/core/protocol/port.ts';
import type { RunningWorker } from './start-worker.ts';

/** One end of a `MessageChannel` as a protocol port. It lives and ends with `worker`, if given. */
export function portOver<Out, In>(channel: MessagePort, worker?: RunningWorker): Port<Out, In> {
  return {
    send: (message) => channel.postMessage(message),
    listen(receive, fail) {
      channel.onmessage = ({ data }: MessageEvent<In>) => receive(data);
      // There is no telling which call the message belonged to, so none may be left waiting.
      channel.onmessageerror = () => {
        fail(new OffshootError('ECLOSED', 'A message was lost. Open the files again.'));
        worker?.stop();
      };
      void worker?.ended.then(fail);
    },
    close() {
      channel.close();
      worker?.stop();
    },
  };
}
