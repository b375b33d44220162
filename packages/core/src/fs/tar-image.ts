import { OffshootError } from '../base/errors.ts';
import { reportOf, type VerifyReport } from '../base/problem.ts';
import { runSteps, type Steps, type TaskOptions } from '../base/steps.ts';
import { checkEmpty, readRange, type Device } from '../device/device.ts';
import { BLOCK_BYTES, END_MARKER_BYTES, isZeroBlock } from '../tar/header-block.ts';
import { isTar } from '../tar/read-tar.ts';
import { writeTar, type TarMember } from '../tar/write-tar.ts';
import { DriverFileSystem } from './driver-file-system.ts';
import type { CopyReport, FileSystem } from './file-system.ts';
import type { ByteRange, FormatModule, ImageEngine, ImageInfo, Region } from './image.ts';
import { indexTar, type TarIndex } from './tar-index.ts';
import { walk } from './walk.ts';
import { membersOf } from './write-tree-tar.ts';

const DEFAULT_NAME = 'The tar';

/** A plain tar. It is read in place and never changed, and `build` writes a new one. */
export const tarFormat: FormatModule = {
  async open(device, { name = DEFAULT_NAME }) {
    const isEmptyTar =
      device.size >= BLOCK_BYTES && isZeroBlock(readRange(device, 0, END_MARKER_BYTES));
    if (!isTar(device) && !isEmptyTar) {
      throw new OffshootError('EFORMAT', `${name} does not start with a tar header.`);
    }
    return new TarImage(device, await runSteps(indexTar(device, name)), name);
  },
  build: (device, files, options) => runSteps(build(device, files), options),
  /** A tar has no checksum of content, so its headers are all that can be checked. */
  verify: async (device, { name = DEFAULT_NAME, ...task }) =>
    reportOf((await runSteps(indexTar(device, name), task)).findings.list()),
  async recover(from, to, { name = DEFAULT_NAME, ...task }) {
    const image = new TarImage(from, await runSteps(indexTar(from, name), task), name);
    await runSteps(build(to, image), task);
    const { files, problems } = image.info();
    return { files, problems };
  },
};

function* build(device: Device, files: FileSystem | undefined): Steps<CopyReport> {
  checkEmpty(device, 'The target');
  const report: CopyReport = { entries: 0, bytes: 0, losses: [] };
  function* counted(): Generator<TarMember, void> {
    for (const member of files
      ? membersOf(files, { onLoss: (loss) => report.losses.push(loss) })
      : []) {
      report.entries++;
      report.bytes += member.size ?? 0;
      yield member;
    }
  }
  let done = 0;
  for (const chunk of writeTar(counted())) {
    device.write(chunk, done);
    yield { phase: 'Writing the tar', done: (done += chunk.length), total: 0 };
  }
  device.flush();
  return report;
}

class TarImage extends DriverFileSystem implements ImageEngine {
  readonly format = 'tar';
  readonly #device: Device;
  readonly #index: TarIndex;
  readonly #name: string;

  constructor(device: Device, index: TarIndex, name: string) {
    super(index.tree);
    this.#device = device;
    this.#index = index;
    this.#name = name;
  }

  info(): ImageInfo {
    const counts = { files: 0, directories: 0, contentBytes: 0 };
    for (const { stat } of walk(this)) {
      counts[stat.type === 'directory' ? 'directories' : 'files']++;
      if (stat.type === 'file') counts.contentBytes += stat.size;
    }
    const problems = this.#index.findings.list();
    return { format: 'tar', sizeBytes: this.#device.size, ...counts, readOnly: true, problems };
  }

  regions(): Region[] {
    const regions: Region[] = [];
    let end = 0;
    const fillTo = (offset: number, label: string): void => {
      if (offset > end) regions.push({ kind: 'free', label, offset: end, size: offset - end });
    };
    for (const region of this.#index.regions) {
      fillTo(region.offset, 'passed over');
      regions.push({ ...region });
      end = region.offset + region.size;
    }
    fillTo(this.#device.size, 'end');
    return regions;
  }

  locate(path: string): ByteRange[] {
    const { path: real, stat } = this.find('locate', path, false);
    const offset = this.#index.tree.find(real)?.content;
    return offset === undefined || stat.size === 0 ? [] : [{ offset, size: stat.size }];
  }

  verify(options?: TaskOptions): Promise<VerifyReport> {
    return tarFormat.verify(this.#device, { ...options, name: this.#name });
  }

  flush(): void {
    // Nothing is ever written.
  }

  close(): void {
    this.#index.tree.close();
    this.#device.close();
  }

  [Symbol.dispose](): void {
    this.close();
  }
}
