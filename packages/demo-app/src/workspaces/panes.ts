import { computed, signal } from '@preact/signals';
import { route } from '../app/navigation.ts';
import { savedChoice } from '../app/saved-choice.ts';
import { mediaQuery } from '../ui/media-query.ts';

/** A pane beside the main one. Where the window has no room for it, it opens as a drawer. */
export type SidePane = 'contexts' | 'graph' | 'images';

const fits = {
  contexts: mediaQuery('(width >= 760px)'),
  graph: mediaQuery('(width >= 1100px)'),
  images: mediaQuery('(width >= 1100px)'),
};
const hiddenByChoice = {
  contexts: savedChoice('contexts-pane'),
  graph: savedChoice('graph-pane'),
  images: savedChoice('images-pane'),
};
const fitsFilesAndGraph = mediaQuery('(width >= 1800px)');
const lastDrawer = signal<SidePane>();

export const drawer = computed(() =>
  lastDrawer.value && !fits[lastDrawer.value].value ? lastDrawer.value : undefined,
);

export function isShown(pane: SidePane): boolean {
  return fits[pane].value ? hiddenByChoice[pane].value === undefined : drawer.value === pane;
}

/** The files take the graph's place, unless the window has room for both. */
export function isGraphCovered(): boolean {
  return route.value.files !== undefined && !fitsFilesAndGraph.value;
}

export function setShown(pane: SidePane, shown: boolean): void {
  if (fits[pane].value) hiddenByChoice[pane].value = shown ? undefined : 'hidden';
  else lastDrawer.value = shown ? pane : undefined;
}

export function togglePane(pane: SidePane): void {
  setShown(pane, !isShown(pane));
}

export function closeDrawer(): void {
  lastDrawer.value = undefined;
}
