import type { ImageEngine, Version } from '@offshoot/core/fs/image.ts';
import { formatTime, table } from '../wording.ts';
import { is } from './kinds.ts';

const SHORT_DIGEST_LENGTH = 12;

/** The keys are those of the reference tcow tool. */
export function versionJson({ id, createdAt, ...rest }: Version): object {
  return { index: id, created_at: formatTime(createdAt), ...rest };
}

export function versionsOf(image: ImageEngine): { json: object[]; lines: string[] } {
  const timeOf = ({ createdAt }: Version): string => formatTime(createdAt) ?? '-';
  if (!is(image, 'tcow')) {
    const versions = image.history?.versions() ?? [];
    const rows = versions.map((version) => [version.id, timeOf(version), version.label]);
    return { json: versions.map(versionJson), lines: table([['#', 'CREATED', 'LABEL'], ...rows]) };
  }
  const { layers } = image.info();
  const rows = layers.map((layer) => [
    layer.id,
    layer.kind,
    layer.offset,
    layer.size,
    `+${layer.added} ~${layer.changed} -${layer.deleted}`,
    layer.digest?.slice(0, SHORT_DIGEST_LENGTH) ?? '-',
    timeOf(layer),
    layer.label,
  ]);
  const head = ['#', 'KIND', 'OFFSET', 'SIZE', 'FILES', 'DIGEST', 'CREATED', 'LABEL'];
  return { json: layers.map(versionJson), lines: table([head, ...rows]) };
}
