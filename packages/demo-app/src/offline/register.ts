/** Has the built demo's files stored for offline use, once they no longer compete with the page's. */
export function keepOffline(): void {
  if (!import.meta.env.PROD) return;
  addEventListener('load', () => void register());
}

async function register(): Promise<void> {
  try {
    await navigator.serviceWorker.register('./service-worker.js');
  } catch {
    // Private windows and insecure pages have no service workers, and work online all the same.
  }
}
