import { unescape as unescapeUrl } from "node:querystring";
import { setTimeout as sleep } from "node:timers/promises";
import type { Dispatcher } from "undici";
import { InputError } from "../../runtime/errors.ts";
import { requireWasmMemory } from "../../runtime/memory.ts";
import { isError } from "../../runtime/realm.ts";
import { errorCode } from "../errors.ts";
import type { Chunks } from "../stream/byte-reader.ts";
import { packageVersion } from "../version.ts";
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
  requireWasmMemory("Downloading");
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
    const answer = request(shownUrl(url), { ...timeouts, dispatcher, signal, headers: headersFor(new URL(url)) });
    const { statusCode, headers, body } = await within(answer, stallMilliseconds, signal).catch(failed);
    // Closing the agent fails a body that was not read to its end.
    body.on("error", () => {});
    if (statusCode !== 200) {
      throw new DownloadError(statusCode >= 300 && statusCode < 400 ? "too many redirects" : `HTTP ${statusCode}`, {
        transient: TRANSIENT_STATUSES.includes(statusCode),
        status: statusCode,
        retryAfterSeconds: Math.min(secondsUntil(String(headers["retry-after"])), MAX_RETRY_AFTER_SECONDS),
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

/** undici drops a URL's credentials. It keeps the header from any other host that a redirect leads to. */
function headersFor({ username, password }: URL): Record<string, string> {
  const credentials = Buffer.from(unescapeUrl(`${username}:${password}`)).toString("base64");
  return {
    "user-agent": `cj-ss-rr/${packageVersion()}`,
    ...((username || password) && { authorization: `Basic ${credentials}` }),
  };
}

/** undici has no timeout, and heeds no signal, while it waits for a proxy's answer to CONNECT. */
async function within<Answer>(answer: Promise<Answer>, milliseconds: number, signal?: AbortSignal): Promise<Answer> {
  const done = new AbortController();
  const late = sleep(milliseconds, undefined, {
    signal: signal ? AbortSignal.any([signal, done.signal]) : done.signal,
  }).then(() => Promise.reject(Object.assign(new Error(), { code: "UND_ERR_HEADERS_TIMEOUT" })));
  return Promise.race([answer, late]).finally(() => done.abort());
}

/** Retry-After holds seconds or a date. */
function secondsUntil(retryAfter: string): number {
  return (/^\d+$/.test(retryAfter.trim()) ? Number(retryAfter) : (Date.parse(retryAfter) - Date.now()) / 1000) || 0;
}

function networkFault(error: unknown, stallMilliseconds: number): DownloadError {
  const code = errorCode(error) ?? "";
  if (/^UND_ERR_.*TIMEOUT$/.test(code)) {
    return new DownloadError(`the server stalled for ${stallMilliseconds / 1000} s`, { transient: true });
  }
  const detail = (isError(error) && error.message) || code;
  return new DownloadError(`the connection failed (${detail})`, { transient: TRANSIENT_CODES.test(code) });
}
