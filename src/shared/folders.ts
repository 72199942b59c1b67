import { toUrl } from '#host/shared/files';

/** A folder's URL, with the final slash that makes names resolve inside it. */
export function toFolderUrl(folder: string | URL): URL {
  const url = new URL(toUrl(folder));
  if (!url.pathname.endsWith('/')) url.pathname += '/';
  return url;
}

/** Undoes percent-encoding where it is valid, so that `100%.bin` stays as it is. */
export function decodeUri(uri: string): string {
  return uri.replace(/(%[\da-f]{2})+/gi, (run) => {
    try {
      return decodeURIComponent(run);
    } catch {
      return run;
    }
  });
}

export function isInside(url: URL, folder: URL): boolean {
  if (url.protocol !== folder.protocol || url.host !== folder.host) return false;
  if (!url.pathname.startsWith(folder.pathname)) return false;
  // A server may decode an escaped slash, and then climb the `..` before it.
  const steps = decodeUri(url.pathname.slice(folder.pathname.length)).split(/[/\\]/);
  return !steps.includes('..');
}
