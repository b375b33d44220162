/** @jsxImportSource react */
import { openWorkspace } from 'offshoot/opfs';
import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { Notes } from './notes.tsx';

const workspace = await openWorkspace('react-example');
const [first] = await workspace.contexts();
const context = await (first
  ? workspace.context<string>(first.id)
  : workspace.createContext<string>());

createRoot(document.getElementById('app') ?? document.body).render(
  <StrictMode>
    <Notes workspace={workspace} context={context} />
  </StrictMode>,
);
