import { OffshootError, type Workspace } from 'offshoot';
import { openWorkspace } from 'offshoot/opfs';

await using workspace: Workspace = await openWorkspace('my-agent');
const chat = await workspace.createContext<{ content: string }>();
export const plan: string = await chat.files.readFile('/plan.md', 'utf8');

// Neither of these would be an error if the types had decayed to `any`.
// @ts-expect-error A turn of this context has content.
await chat.append({ text: 'Hello' });
// @ts-expect-error There is no such code.
export const error = new OffshootError('EWHATEVER', 'Hello');
