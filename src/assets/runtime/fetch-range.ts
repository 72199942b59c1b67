import { fail } from '../../shared/errors.js';
import { fetchFile, urlName } from '../../shared/fetch-file.js';

export interface FileRange {
  bytes: Uint8Array<ArrayBuffer>;
  /** True if the server ignored the range, and sent the whole file. */
  isWhole: boolean;
}

/** The bytes of a URL from `start` up to `end`, or fewer at the file's end. */
export async function fetchRange(url: URL, start: number, end: number): Promise<FileRange> {
  const response = await fetch(url, { headers: { range: `bytes=${start}-${end - 1}` }, cache: 'no-cache' }).catch(
    () => undefined,
  );
  if (!response?.ok) {
    await response?.body?.cancel();
    // Another origin may refuse the header and still serve the file. If not, this says why.
    return { bytes: await fetchFile(url, {}), isWhole: true };
  }
  const buffer = await response
    .arrayBuffer()
    .catch((error) => fail('io-error', `${urlName(url)} was cut short`, error));
  return { bytes: new Uint8Array(buffer), isWhole: response.status !== 206 };
}

/** A server cannot be asked, so its name tells. */
export const looksLikeFile = (url: URL): boolean => /[^/]\.[^/.]+$/.test(url.pathname) || !url.pathname.startsWith('/');
