import { OffshootError } from '../base/errors.ts';
import type { RawDevice } from '../device/guarded-device.ts';
import { MapVolume } from '../device/map-volume.ts';
import { SeededRandom } from './seeded-random.ts';
import { SimulatedFile } from './simulated-file.ts';

type FaultCode = 'EIO' | 'ENOSPC';

function simulated(code: FaultCode, what: string): OffshootError {
  return new OffshootError(code, `Simulated fault: ${what}.`);
}

/**
 * A volume in memory that fails as disks do. The same seed and the same calls give the same result.
 *
 * ```ts
 * const volume = new CrashingVolume({ seed });
 * volume.crashAt(17);
 * await runWorkload(volume).catch(() => {});
 * await checkEverythingAcknowledged(volume.reboot());
 * ```
 */
export class CrashingVolume extends MapVolume<SimulatedFile> {
  /** The bound on all devices together. Growing past it fails with `ENOSPC`. */
  quotaBytes = Infinity;
  readonly #random: SeededRandom;
  readonly #faults = new Map<number, FaultCode>();
  readonly #readFaults = new Set<number>();
  #crashAt = Infinity;
  #operations = 0;
  #flushes = 0;
  #reads = 0;
  #crashed = false;

  constructor({ seed }: { seed: number }) {
    super();
    this.#random = new SeededRandom(seed);
  }

  /** The writes, truncations and flushes so far. They count from 0, so this is the next one's number. */
  get operations(): number {
    return this.#operations;
  }

  /** How many of the operations were flushes. */
  get flushes(): number {
    return this.#flushes;
  }

  /** The reads so far, which is also the next one's number. */
  get reads(): number {
    return this.#reads;
  }

  get crashed(): boolean {
    return this.#crashed;
  }

  /** The sizes of all devices added up. */
  get usedBytes(): number {
    let sum = 0;
    for (const file of this.files.values()) sum += file.cached.size;
    return sum;
  }

  /** Cuts the power during this operation. It may partly happen; it and all later calls throw `EIO`. */
  crashAt(operation: number): void {
    this.#crashAt = operation;
  }

  /**
   * Fails this one operation. A write may be partly done. After a failed flush the unflushed writes
   * stay readable, but may never become durable, even if a later flush succeeds.
   */
  failAt(operation: number, code: FaultCode): void {
    this.#faults.set(operation, code);
  }

  /** Fails this one read with `EIO`. */
  failReadAt(read: number): void {
    this.#readFaults.add(read);
  }

  /**
   * A new volume, with no faults set, that holds what would survive a power cut now. Unflushed
   * changes are kept, lost, torn and reordered, and a device that was never flushed may be gone.
   * This volume's devices stay as they are, so each call draws another outcome.
   */
  reboot(): CrashingVolume {
    // Crashes at different points of one seeded workload should not all tear alike.
    const next = new CrashingVolume({ seed: this.#random.below(2 ** 32) + this.#operations });
    for (const [name, file] of this.files) {
      const survivor = file.survivor(next.#random);
      if (survivor) next.files.set(name, survivor);
    }
    return next;
  }

  /** @internal */
  protected createFile(): SimulatedFile {
    return new SimulatedFile();
  }

  /** @internal */
  protected connect(file: SimulatedFile): RawDevice {
    return {
      get size() {
        return file.cached.size;
      },
      read: (into, at) => this.#read(file, into, at),
      write: (bytes, at) => this.#write(file, bytes, at),
      truncate: (size) => this.#truncate(file, size),
      flush: () => this.#flush(file),
    };
  }

  /** @internal */
  protected override checkReachable(): void {
    if (this.#crashed) throw simulated('EIO', 'the power is cut');
  }

  #read(file: SimulatedFile, into: Uint8Array, at: number): number {
    this.checkReachable();
    if (this.#readFaults.delete(this.#reads++)) throw simulated('EIO', 'a read failed');
    return file.cached.read(into, at);
  }

  #write(file: SimulatedFile, bytes: Uint8Array, at: number): void {
    const fault = this.#begin();
    const wanted = fault ? this.#random.below(bytes.length + 1) : bytes.length;
    const length = Math.min(wanted, this.#largestSize(file) - at);
    // Not `slice`, which does not copy a Node buffer.
    if (length > 0) file.change({ at, bytes: new Uint8Array(bytes.subarray(0, length)) });
    if (fault) throw simulated(fault, 'a write failed');
    if (length < bytes.length) throw simulated('ENOSPC', 'the quota is used up');
  }

  #truncate(file: SimulatedFile, size: number): void {
    const fault = this.#begin();
    const fits = size <= this.#largestSize(file);
    if (fits && (!fault || this.#crashed)) file.change({ at: size });
    if (fault) throw simulated(fault, 'a truncation failed');
    if (!fits) throw simulated('ENOSPC', 'the quota is used up');
  }

  #flush(file: SimulatedFile): void {
    const fault = this.#begin();
    this.#flushes++;
    if (!fault) {
      file.flush();
      return;
    }
    if (!this.#crashed) file.failFlush(this.#random);
    throw simulated(fault, 'a flush failed');
  }

  /** Counts an operation, and returns the code with which it is to fail. */
  #begin(): FaultCode | undefined {
    this.checkReachable();
    const operation = this.#operations++;
    this.#crashed = operation >= this.#crashAt;
    return this.#crashed ? 'EIO' : this.#faults.get(operation);
  }

  #largestSize(file: SimulatedFile): number {
    if (this.quotaBytes === Infinity) return Infinity;
    return file.cached.size + Math.max(0, this.quotaBytes - this.usedBytes);
  }
}
