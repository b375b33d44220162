import './inspector.css';
import type { VNode } from 'preact';
import { useLayoutEffect } from 'preact/hooks';
import { TopBar } from '../app/top-bar.tsx';
import { Button } from '../ui/button.tsx';
import { togglePane } from '../workspaces/panes.ts';
import { Pane } from '../workspaces/side-pane.tsx';
import { ImageView } from './image-view.tsx';
import { ImagesPane } from './images-pane.tsx';
import { currentImage, followImageRoute } from './open-image.ts';
import { DroppedImageGone, ImageFailure, NoImage } from './screens.tsx';
import { droppedImages, storedImages } from './shelf.ts';

export function InspectorView(): VNode {
  useLayoutEffect(followImageRoute, []);
  const current = currentImage.value;
  const hasImages = droppedImages.value.size + storedImages.value.length > 0;
  return (
    <>
      <TopBar>
        {hasImages && (
          <Button
            icon="list"
            label="Show or hide the images"
            onClick={() => togglePane('images')}
          />
        )}
        <div class="top-bar-middle" />
      </TopBar>
      <div class="workspace">
        {hasImages && (
          <Pane pane="images" label="Images">
            <ImagesPane />
          </Pane>
        )}
        <main class="main-pane">
          {current.state === 'open' && <ImageView session={current.session} />}
          {current.state === 'failed' && <ImageFailure error={current.error} />}
          {current.state === 'gone' && <DroppedImageGone />}
          {current.state === 'none' && <NoImage />}
          {current.state === 'opening' && <p class="opening muted">Opening the image…</p>}
        </main>
      </div>
    </>
  );
}
