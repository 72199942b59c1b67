import { fail, HeddleError, messageOf } from './errors.js';

export interface ReadOptions {
  signal?: AbortSignal;
  /** A longer file is refused. Default 2 GiB less a byte. */
  maxBytes?: number;
  /** `total` is 0 while it is not known. */
  onProgress?: (loaded: number, total: number) => void;
  /** As for `fetch`. Default `'follow'`. */
  redirect?: RequestRedirect;
}

export function checkFileSize(name: string, size: number, { maxBytes = 2 ** 31 - 1 }: ReadOptions): void {
  if (size > maxBytes) fail('limit-exceeded', `${name} is longer than the limit of ${maxBytes} bytes`);
}

/** A URL for messages: without the credentials, query or data that it may hold. */
export function urlName(url: URL): string {
  return url.protocol === 'data:' ? 'a data URL' : url.host ? `${url.protocol}//${url.host}${url.pathname}` : url.href;
}

/** The bytes at a URL. Any thread. */
export async function fetchFile(url: URL, options: ReadOptions): Promise<Uint8Array<ArrayBuffer>> {
  const name = urlName(url);
  let reader: ReadableStreamDefaultReader<Uint8Array> | undefined;
  try {
    const response = await fetch(url, { signal: options.signal, redirect: options.redirect });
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
