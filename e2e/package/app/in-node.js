import { openWorkspace } from 'offshoot/node';
import { example } from './example.js';

console.log(await example(await openWorkspace('my-agent')));
