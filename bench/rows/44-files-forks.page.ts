import { openWorkspace } from 'offshoot/opfs';
import { check, type Result } from '../result.ts';
import { sizeOfFiles, storedFiles } from '../stored-files.ts';

const [FILES, FILE_BYTES, FORKS] = [1600, 65_536, 1000];

export default async function measure(): Promise<Result[]> {
  let workspace = await openWorkspace('forks');
  const chat = await workspace.createContext();
  for (let at = 0; at < FILES; at++) {
    await chat.files.writeFile(`/file-${at}`, crypto.getRandomValues(new Uint8Array(FILE_BYTES)));
  }
  const turn = await chat.append('The files are in place.');
  await workspace.close();
  const bytesBefore = await sizeOfFiles(await storedFiles());
  check(bytesBefore > FILES * FILE_BYTES, 'the whole tree on disk');

  workspace = await openWorkspace('forks');
  for (let at = 0; at < FORKS; at++) {
    const fork = await workspace.fork(turn.id);
    check(
      (await fork.files.stat(`/file-${at}`)).size === FILE_BYTES,
      'each fork to have the files',
    );
  }
  await workspace.close();
  const oursBytes = (await sizeOfFiles(await storedFiles())) - bytesBefore;
  return [{ work: '1,000 forks of a 100 MB tree add', oursBytes, underBytes: 1_000_000 }];
}
