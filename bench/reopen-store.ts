// Opens the store that it is given, reads from each context, and prints how far its peak memory grew.
import { loadCodecs } from '@offshoot/core/codec/codecs.ts';
import { openVolume } from 'offshoot/node';
import { openTurnStore } from 'offshoot/turns';
import { peakBytes } from './own-process.ts';
import { CACHE_BYTES, readEachContext } from './turn-scale.ts';

await loadCodecs();
const restingBytes = process.memoryUsage.rss();
const volume = await openVolume(process.argv[2] ?? '', { readOnly: true });
readEachContext(await openTurnStore(volume, { cacheBytes: CACHE_BYTES }));
console.log(peakBytes() - restingBytes);
