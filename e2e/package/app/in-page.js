import { openWorkspace } from 'offshoot/opfs';
import { example } from './example.js';

document.body.textContent = await openWorkspace('my-agent')
  .then(example)
  .catch((error) => JSON.stringify({ error: String(error) }));
