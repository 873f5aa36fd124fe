import { setTimeout as sleep } from "node:timers/promises";
import type { Dispatcher } from "undici";
import { InputError } from "../../matrix/errors.ts";
import { errorCode } from "../errors.ts";
import type { Chunks } from "../stream/byte-reader.ts";
import { DEFAULT_PATIENCE, type FetchOptions } from "./settings.ts";

/** One attempt at a download failed. The message is a clause that gives the cause. */
export class DownloadError extends InputError {
  /** Whether another attempt may succeed. */
  readonly transient: boolean;
  readonly status?: number;
  readonly retryAfterSeconds: number;

  constructor(cause: string, details: { transient?: boolean; status?: number; retryAfterSeconds?: number } = {}) {
    super(cause);
    this.transient = details.transient ?? false;
    this.status = details.status;
    this.retryAfterSeconds = details.retryAfterSeconds ?? 0;
  }
}

const MAX_REDIRECTS = 10;
const MAX_RETRY_AFTER_SECONDS = 30;
const TRANSIENT_STATUSES = [408, 425, 429, 500, 502, 503, 504];
const TRANSIENT_CODES =
  /^(ECONN(RESET|REFUSED|ABORTED)|EPIPE|ETIMEDOUT|EAI_AGAIN|UND_ERR_(SOCKET|RES_CONTENT_LENGTH_MISMATCH))$/;

/**
 * Hands the body at `url` to `consume`, from the start again after a transient fault.
 * undici's own retry cannot do this: it gives up on a cut body unless the server takes ranges.
 */
export async function download<Result>(
  url: string,
  options: FetchOptions,
  consume: (body: Chunks) => Promise<Result>,
): Promise<Result> {
  const { signal, onWarning } = options;
  const { attempts, backOffMilliseconds, stallMilliseconds } = { ...DEFAULT_PATIENCE, ...options.patience };
  if (!URL.canParse(url) || !/^https?:/i.test(url)) {
    throw new InputError("CJSS_MIRROR must be a URL that starts with http:// or https://.");
  }
  for (let attempt = 1; ; attempt++) {
    try {
      return await downloadOnce(url, { ...options, stallMilliseconds }, consume);
    } catch (error) {
      signal?.throwIfAborted();
      if (!(error instanceof DownloadError)) throw error;
      const message = `Downloading ${shownUrl(url)} failed${attempt > 1 ? ` ${attempt} times` : ""}: ${error.message}.`;
      if (!error.transient || attempt >= attempts) throw new DownloadError(message, { status: error.status });
      onWarning?.(`${message} Trying again.`);
      const wait = Math.max(backOffMilliseconds * 2 ** (attempt - 1), 1000 * error.retryAfterSeconds);
      await sleep(wait, undefined, { signal }).catch(() => signal?.throwIfAborted());
    }
  }
}

/** A URL without its user name and password. */
export function shownUrl(url: string): string {
  return url.replace(/\/\/[^/]*@/, "//");
}

async function downloadOnce<Result>(
  url: string,
  { signal, onProgress, stallMilliseconds }: FetchOptions & { stallMilliseconds: number },
  consume: (body: Chunks) => Promise<Result>,
): Promise<Result> {
  const { EnvHttpProxyAgent, interceptors, request } = await import("undici");
  const failed = (error: unknown): never => {
    throw networkFault(error, stallMilliseconds);
  };
  const timeouts = { headersTimeout: stallMilliseconds, bodyTimeout: stallMilliseconds };
  let agent: Dispatcher;
  try {
    // Many proxies allow tunnels to port 443 only, so plain HTTP is forwarded instead.
    agent = new EnvHttpProxyAgent({ ...timeouts, connectTimeout: stallMilliseconds, proxyTunnel: false });
  } catch {
    throw new InputError("HTTP_PROXY and HTTPS_PROXY must be URLs that start with http:// or https://.");
  }
  try {
    const dispatcher = agent.compose(interceptors.redirect({ maxRedirections: MAX_REDIRECTS }));
    const { statusCode, headers, body } = await request(url, { ...timeouts, dispatcher, signal }).catch(failed);
    // Closing the agent fails a body that was not read to its end.
    body.on("error", () => {});
    if (statusCode !== 200) {
      throw new DownloadError(statusCode >= 300 && statusCode < 400 ? "too many redirects" : `HTTP ${statusCode}`, {
        transient: TRANSIENT_STATUSES.includes(statusCode),
        status: statusCode,
        retryAfterSeconds: Math.min(Number(headers["retry-after"]) || 0, MAX_RETRY_AFTER_SECONDS),
      });
    }
    const total = Number(headers["content-length"]) || undefined;
    async function* counted(): Chunks {
      const chunks: AsyncIterator<Buffer> = body[Symbol.asyncIterator]();
      for (let received = 0; ; ) {
        const { done, value } = await chunks.next().catch(failed);
        if (done) return;
        received += value.length;
        onProgress?.({ received, total });
        yield value;
      }
    }
    return await consume(counted());
  } finally {
    await agent.destroy();
  }
}

function networkFault(error: unknown, stallMilliseconds: number): DownloadError {
  const code = errorCode(error) ?? "";
  if (/^UND_ERR_.*TIMEOUT$/.test(code)) {
    return new DownloadError(`the server stalled for ${stallMilliseconds / 1000} s`, { transient: true });
  }
  const detail = (error instanceof Error && error.message) || code;
  return new DownloadError(`the connection failed (${detail})`, { transient: TRANSIENT_CODES.test(code) });
}
