import { connectWorkspace } from 'offshoot';
import { FormDialog, openDialog } from '../ui/dialog.tsx';
import { allowRemote, isRemote } from './remote.ts';
import { showWorkspace } from './workspace-actions.ts';

export function askToConnect(initial = ''): void {
  const typed = { address: initial, token: '' };
  const connect = async (): Promise<void> => {
    const text = typed.address.trim();
    if (!isRemote(text) || !URL.canParse(text))
      throw new Error('An address starts with ws:// or wss://.');
    const url = new URL(text);
    const token = typed.token.trim() || (url.searchParams.get('token') ?? '');
    url.searchParams.delete('token');
    // Tried here first, so that a mistake is mended in the form.
    await (await connectWorkspace(url.href, { token: token || undefined })).close();
    allowRemote(url.href, token);
    await showWorkspace(url.href);
  };
  openDialog((close) => (
    <FormDialog title="Connect to a workspace" action="Connect" onSubmit={connect} onClose={close}>
      <label class="field">
        Address
        <input
          autofocus
          required
          placeholder="ws://127.0.0.1:9009"
          defaultValue={initial}
          onInput={(event) => (typed.address = event.currentTarget.value)}
        />
      </label>
      <label class="field">
        Token, if it needs one
        <input
          type="password"
          autocomplete="off"
          onInput={(event) => (typed.token = event.currentTarget.value)}
        />
      </label>
      <p class="muted">
        What you then add or drop is sent to that server. To serve a folder to this page:{' '}
        <code>offshoot serve STORE --port 9009 --origin {location.origin}</code>
      </p>
    </FormDialog>
  ));
}
