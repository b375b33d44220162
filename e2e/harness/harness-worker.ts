import { exposeLibrary } from './library.ts';

exposeLibrary();

self.postMessage('ready');
