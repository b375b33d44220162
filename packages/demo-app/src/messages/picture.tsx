import type { VNode } from 'preact';
import { useEffect, useMemo, useState } from 'preact/hooks';
import { Dialog, openDialog } from '../ui/dialog.tsx';
import type { ImagePart } from './message.ts';

interface PictureProps {
  image: ImagePart;
  description?: string;
}

/** An image held in a message. A click shows it large. */
export function Picture(props: PictureProps): VNode {
  const enlarge = (): void =>
    openDialog((close) => (
      <Dialog title="Image" wide onClose={close}>
        <Raster {...props} />
      </Dialog>
    ));
  return (
    <button type="button" class="picture" title="Enlarge" onClick={enlarge}>
      <Raster {...props} />
    </button>
  );
}

function Raster({ image: { mediaType, data }, description }: PictureProps): VNode {
  const [brokenUrl, setBrokenUrl] = useState<string>();
  const url = useMemo(
    () =>
      typeof data === 'string'
        ? `data:${mediaType};base64,${data}`
        : URL.createObjectURL(new Blob([data as BlobPart], { type: mediaType })),
    [mediaType, data],
  );
  useEffect(() => () => URL.revokeObjectURL(url), [url]);
  if (url === brokenUrl) return <span class="muted">[Damaged image: {mediaType}]</span>;
  const alt = description || `Image (${mediaType})`;
  return <img class="raster" src={url} alt={alt} onError={() => setBrokenUrl(url)} />;
}
