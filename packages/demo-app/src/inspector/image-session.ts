import { batch, signal, type Signal } from '@preact/signals';
import type { AnyImageInfo, Files, Image, Region, Version } from 'offshoot';
import type { FileSource } from '../files/file-source.ts';
import { FORMATS } from '../files/formats.ts';
import { reportFailure } from '../ui/toasts.tsx';
import { codeOf } from '../ui/error-code.ts';
import type { DroppedImage } from './shelf.ts';

/** An open image, with signals that follow its changes. */
export class ImageSession {
  readonly name: string;
  readonly image: Image;
  readonly dropped: DroppedImage | undefined;
  readonly info: Signal<AnyImageInfo>;
  readonly versions: Signal<Version[]>;
  /** Counts up after each change. */
  readonly revision = signal(0);
  readonly #filesAt = new Map<number, Files>();
  #regions?: { revision: number; all: Promise<Region[]> };

  private constructor(
    name: string,
    image: Image,
    dropped: DroppedImage | undefined,
    [info, versions]: State,
  ) {
    this.name = name;
    this.image = image;
    this.dropped = dropped;
    this.info = signal(info);
    this.versions = signal(versions);
    image.subscribe((changes) => {
      if (changes.some(({ kind }) => kind === 'reconnect') && this.isUnflushed)
        reportFailure(
          new Error(
            `The tab or worker that held “${name}” has gone. Changes that were only in memory may be lost.`,
          ),
        );
      this.refresh().catch((error: unknown) => codeOf(error) === 'ECLOSED' || reportFailure(error));
    });
  }

  static async start(name: string, image: Image, dropped?: DroppedImage): Promise<ImageSession> {
    return new ImageSession(name, image, dropped, await readState(image));
  }

  async refresh(): Promise<void> {
    const [info, versions] = await readState(this.image);
    batch(() => {
      this.info.value = info;
      this.versions.value = versions;
      this.revision.value++;
    });
  }

  /** Whether a TCOW image has changes in memory only. */
  get isUnflushed(): boolean {
    const info = this.info.value;
    return info.format === 'tcow' && info.unflushed;
  }

  /** The files of an AgentFS before schema 0.4 can only be read. */
  get hasOldSchema(): boolean {
    const info = this.info.value;
    return info.format === 'agentfs' && info.schemaVersion !== '0.4';
  }

  /** The map of the image as it is now, read once for all who draw it. */
  regions(): Promise<Region[]> {
    const revision = this.revision.peek();
    if (this.#regions?.revision !== revision)
      this.#regions = { revision, all: this.image.regions() };
    return this.#regions.all;
  }

  /** The same object for the same version, so that a view can tell when it has to read again. */
  filesAt(versionId: number | undefined): Files {
    if (versionId === undefined) return this.image.files;
    const files = this.#filesAt.get(versionId) ?? this.image.filesAt(versionId);
    this.#filesAt.set(versionId, files);
    return files;
  }

  source(versionId: number | undefined): FileSource {
    const { image } = this;
    const isWritable = versionId === undefined && !image.readOnly && !this.hasOldSchema;
    return {
      name: this.name,
      files: this.filesAt(versionId),
      revision: this.revision.value,
      tar: (path, task) => image.export({ ...task, format: 'tar', path, versionId }),
      writing: isWritable
        ? {
            resizing: image.capabilities.resizing,
            files: image.files,
            add: (files, options) => image.importFiles(files, options),
          }
        : undefined,
    };
  }

  /** Such as "Layer 2". */
  versionName(versionId: number): string {
    return `${this.image.format === 'tcow' ? 'Layer' : 'Snapshot'} ${versionId}`;
  }

  /** The id, if the image has such a version: compacting drops them, and a link may be old. */
  knownVersion(versionId: number | undefined): number | undefined {
    return this.versions.value.find(({ id }) => id === versionId)?.id;
  }
}

type State = [AnyImageInfo, Version[]];

function readState(image: Image): Promise<State> {
  return Promise.all([image.info(), FORMATS[image.format].version ? image.versions() : []]);
}
