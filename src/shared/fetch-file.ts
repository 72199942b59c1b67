import { fail, HeddleError, messageOf } from './errors.js';

export interface ReadOptions {
  signal?: AbortSignal;
  /** A longer file is refused. Default 2 GiB less a byte. */
  maxBytes?: number;
  /** `total` is 0 while it is not known. */
  onProgress?: (loaded: number, total: number) => void;
  /** Asked before each redirect is followed, and may throw. A page cannot see redirects, so it then refuses them. */
  checkRedirect?: (url: URL) => void;
}

const MOST_REDIRECTS = 10;

export function checkFileSize(name: string, size: number, { maxBytes = 2 ** 31 - 1 }: ReadOptions): void {
  if (size > maxBytes) fail('limit-exceeded', `${name} is longer than the limit of ${maxBytes} bytes`);
}

/** A URL for messages: without the credentials, query or data that it may hold. */
export function urlName(url: URL): string {
  return url.protocol === 'data:' ? 'a data URL' : url.host ? `${url.protocol}//${url.host}${url.pathname}` : url.href;
}

async function request(first: URL, { signal, checkRedirect }: ReadOptions): Promise<Response> {
  if (!checkRedirect) return fetch(first, { signal });
  for (let url = first, hops = 0; hops <= MOST_REDIRECTS; hops++) {
    const response = await fetch(url, { signal, redirect: 'manual' });
    if (response.type === 'opaqueredirect') {
      fail('access-denied', `cannot read ${urlName(first)}: it is redirected, and a page cannot check where to`);
    }
    const location = response.status >= 300 && response.status < 400 && response.headers.get('location');
    if (!location) return response;
    await response.body?.cancel();
    url = new URL(location, url);
    checkRedirect(url);
  }
  throw new Error(`it is redirected more than ${MOST_REDIRECTS} times`);
}

/** The bytes at a URL. Any thread. */
export async function fetchFile(url: URL, options: ReadOptions): Promise<Uint8Array<ArrayBuffer>> {
  const name = urlName(url);
  let reader: ReadableStreamDefaultReader<Uint8Array> | undefined;
  try {
    const response = await request(url, options);
    const { status } = response;
    reader = response.body?.getReader();
    if (!response.ok) {
      const code = [404, 410].includes(status)
        ? 'not-found'
        : [401, 403].includes(status)
          ? 'access-denied'
          : 'io-error';
      fail(code, `cannot read ${name}: the server answered ${status}`);
    }
    const declared = Number(response.headers.get('content-length')) || 0;
    checkFileSize(name, declared, options);

    const chunks: Uint8Array[] = [];
    let loaded = 0;
    for (let chunk = await reader?.read(); chunk?.value; chunk = await reader?.read()) {
      chunks.push(chunk.value);
      loaded += chunk.value.length;
      checkFileSize(name, loaded, options);
      // The declared length is that of the compressed body, which the bytes may outgrow.
      options.onProgress?.(loaded, loaded > declared ? 0 : declared);
    }
    const bytes = new Uint8Array(loaded);
    let offset = 0;
    for (const chunk of chunks) {
      bytes.set(chunk, offset);
      offset += chunk.length;
    }
    return bytes;
  } catch (error) {
    reader?.cancel().catch(() => {});
    if (options.signal?.aborted) fail('aborted', `reading ${name} was aborted`, options.signal.reason);
    if (error instanceof HeddleError) throw error;
    return fail('io-error', `cannot read ${name}: ${messageOf((error as Error).cause ?? error)}`, error);
  }
}
