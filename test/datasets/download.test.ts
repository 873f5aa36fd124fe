import { execFile } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readdirSync, readFileSync, truncateSync, writeFileSync } from "node:fs";
import { createServer, type IncomingMessage, type RequestListener, type ServerResponse } from "node:http";
import type { AddressInfo, Socket } from "node:net";
import { join } from "node:path";
import { promisify } from "node:util";
import { gunzipSync, gzipSync } from "node:zlib";
import { afterEach, beforeEach, describe, expect, it, onTestFinished, vi } from "vitest";
import { MatrixUnavailableError } from "../../datasets/errors.ts";
import { loadMatrix } from "../../datasets/load.ts";
import { fetchMatrix } from "../../datasets/suitesparse/fetch.ts";
import { formatPath, hasRealData, matrixPath } from "../support/shared-data.ts";
import { messageOf, SAMPLE, SAMPLE_TEXT, tar, temporaryFolder, toDense } from "./support.ts";

type Fault = (response: ServerResponse, body: Buffer) => void;

const ARCHIVE = "/MM/Test/sample.tar.gz";
const INDEX = "/files/ssstats.csv";
const VECTOR = "%%MatrixMarket matrix array real general\n2 1\n1\n2\n";
const patience = { attempts: 3, backOffMilliseconds: 1 };

let files: Map<string, Buffer>;
/** Each request to the file host takes one. */
let faults: Fault[];
let requests: string[];
let cache: string;
let mirror: string;

async function listen(listener: RequestListener, onTunnel?: (request: IncomingMessage, socket: Socket) => void) {
  const server = createServer(listener).listen(0, "127.0.0.1");
  if (onTunnel) server.on("connect", onTunnel);
  await once(server, "listening");
  onTestFinished(() => {
    server.close().closeAllConnections();
  });
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
}

const cachedFiles = () =>
  readdirSync(cache, { recursive: true, withFileTypes: true }).flatMap((entry) => (entry.isFile() ? [entry.name] : []));
const status =
  (code: number): Fault =>
  (response) =>
    response.writeHead(code).end("<html>Sorry</html>");
const half = (body: Buffer) => body.subarray(0, body.length >> 1);
const cut: Fault = (response, body) =>
  response.writeHead(200, { "content-length": body.length }).write(half(body), () => response.destroy());
const stall: Fault = (response, body) => response.write(half(body));

/** Like the collection: the front answers 301 to every path, whether or not the second host has it. */
beforeEach(async () => {
  const members = { "sample/sample_b.mtx": VECTOR, "sample/sample.mtx": SAMPLE_TEXT, "../escape.txt": "text" };
  files = new Map([
    [ARCHIVE, gzipSync(await tar(members))],
    [INDEX, Buffer.from("3\n08-Oct-2020 17:09:58\nTest,sample,4,4,9\nOne,twin,4,4,9\nTwo,twin,4,4,9\n")],
  ]);
  faults = [];
  requests = [];
  const host = await listen(({ url = "" }, response) => {
    requests.push(url);
    const body = files.get(url);
    (faults.shift() ?? (body ? () => response.end(body) : status(404)))(response, body ?? Buffer.alloc(0));
  });
  mirror = await listen(({ url }, response) => response.writeHead(301, { location: host + url }).end("Moved"));
  cache = temporaryFolder();
  for (const name of ["http_proxy", "https_proxy", "no_proxy"]) {
    vi.stubEnv(name, undefined).stubEnv(name.toUpperCase(), undefined);
  }
  vi.stubEnv("CJSS_MIRROR", `${mirror}/`).stubEnv("CJSS_OFFLINE", "0");
  vi.stubEnv("CJSS_CACHE_DIR", cache).stubEnv("CJSS_DATA_DIR", undefined);
});
afterEach(() => vi.unstubAllEnvs());

describe("a sound server", () => {
  it("yields the one member, with progress, and is not asked again", async () => {
    const onProgress = vi.fn();
    const loaded = await loadMatrix("Test/sample", { onProgress });
    expect(toDense(loaded.matrix)).toEqual(SAMPLE);
    expect(loaded).toMatchObject({ name: "sample", origin: join(cache, "v1", "Test", "sample.mtx.gz") });
    expect(loaded.check).toMatch(/no fingerprint/);
    const total = files.get(ARCHIVE)?.length;
    expect(onProgress).toHaveBeenLastCalledWith({ received: total, total });
    expect(cachedFiles()).toEqual(["sample.mtx.gz"]);
    expect(toDense((await loadMatrix("sample", { offline: true })).matrix)).toEqual(SAMPLE);
    await loadMatrix("Test/sample");
    expect(requests).toEqual([ARCHIVE]);
  });

  it("is not asked again for a cached matrix that only does not fit in memory", async () => {
    mkdirSync(join(cache, "v1", "PARSEC"), { recursive: true });
    const header = "%%MatrixMarket matrix coordinate real general\n50000 50000 300000000\n";
    writeFileSync(join(cache, "v1", "PARSEC", "SiH4.mtx.gz"), gzipSync(header));
    const memory = vi.spyOn(process, "constrainedMemory").mockReturnValue(2e9);
    onTestFinished(() => memory.mockRestore());
    expect(await messageOf(loadMatrix("PARSEC/SiH4"))).toMatch(/needs about [\d.]+ GB of memory/);
    expect(requests).toEqual([]);
  });

  it("has its index consulted for a bare name", async () => {
    await fetchMatrix("sample");
    expect(await messageOf(fetchMatrix("twin"))).toMatch(/ambiguous; say One\/twin or Two\/twin/);
    expect(requests).toEqual([INDEX, ARCHIVE]);
    expect(await messageOf(fetchMatrix("smaple"))).toMatch(/no such matrix.*Did you mean "sample"/);
  });

  it("is not asked about what looks like a file, nor when offline", async () => {
    for (const source of ["sample.mtx", "./sample", "a/b/c", "test/sample", "/sample", "C:\\sample", ""]) {
      expect(await messageOf(loadMatrix(source))).toMatch(/no such file/);
    }
    expect(await messageOf(fetchMatrix("../sample"))).toMatch(/not the name/);
    vi.stubEnv("CJSS_OFFLINE", "1");
    for (const name of ["sample", "Test/sample"]) expect(await messageOf(fetchMatrix(name))).toMatch(/switched off/);
    expect(requests).toEqual([]);
  });

  it("is reached through HTTP_PROXY, unless NO_PROXY says otherwise", async () => {
    const proxied: string[] = [];
    const proxy = await listen(({ url = "" }, response) => {
      proxied.push(url);
      response.end(files.get(new URL(url).pathname));
    });
    vi.stubEnv("HTTP_PROXY", proxy);
    await fetchMatrix("Test/sample");
    expect([proxied, requests]).toEqual([[mirror + ARCHIVE], []]);
    vi.stubEnv("NO_PROXY", "127.0.0.1").stubEnv("CJSS_CACHE_DIR", temporaryFolder());
    await fetchMatrix("Test/sample");
    expect([proxied.length, requests]).toEqual([1, [ARCHIVE]]);
  });

  it("is asked for through a tunnel of HTTPS_PROXY, whose refusal is reported", async () => {
    const tunnels: unknown[] = [];
    const proxy = await listen(
      (_, response) => response.end(),
      ({ url }, socket) => {
        tunnels.push(url);
        socket.end("HTTP/1.1 403 Forbidden\r\n\r\n");
      },
    );
    vi.stubEnv("HTTPS_PROXY", proxy).stubEnv("CJSS_MIRROR", mirror.replace("http:", "https:"));
    expect(await messageOf(fetchMatrix("Test/sample"))).toMatch(/Proxy response \(403\)/);
    expect(tunnels).toEqual([new URL(mirror).host]);
  });

  it("serves two processes at once into one cache", async () => {
    const held: (() => void)[] = [];
    const finishTogether: Fault = (response, body) => {
      stall(response, body);
      held.push(() => response.end(body.subarray(half(body).length)));
      if (held.length === 2) for (const finish of held) finish();
    };
    faults = [finishTogether, finishTogether];
    const script = 'import("./datasets/load.ts").then((m) => m.loadMatrix("Test/sample"))';
    await Promise.all([1, 2].map(() => promisify(execFile)(process.execPath, ["--import", "tsx", "-e", script])));
    expect(cachedFiles()).toEqual(["sample.mtx.gz"]);
    expect(toDense((await loadMatrix("Test/sample", { offline: true })).matrix)).toEqual(SAMPLE);
  });

  it("replaces a damaged cache file", async () => {
    truncateSync((await fetchMatrix("Test/sample")).path, 40);
    expect(await messageOf(loadMatrix("Test/sample", { offline: true }))).toMatch(/damaged/);
    expect(toDense((await loadMatrix("Test/sample")).matrix)).toEqual(SAMPLE);
  });
});

describe("a faulty server", () => {
  it.each<[string, Fault, RegExp]>([
    ["503", status(503), /HTTP 503/],
    ["a cut body", cut, /connection failed/],
    ["a cut body without a length", (response, body) => response.end(half(body)), /cut short/],
    ["a cut in the checksum", (response, body) => response.end(body.subarray(0, -3)), /cut short/],
    ["a dropped connection", (response) => response.destroy(), /connection failed/],
  ])("is tried again after %s, and given up on with nothing cached", async (_, fault, message) => {
    faults = [fault, fault, fault];
    await expect(fetchMatrix("Test/sample", { patience })).rejects.toThrow(message);
    expect([requests.length, cachedFiles()]).toEqual([3, []]);
    faults = [fault, fault];
    const onWarning = vi.fn();
    expect(toDense((await loadMatrix("Test/sample", { patience, onWarning })).matrix)).toEqual(SAMPLE);
    expect(onWarning).toHaveBeenCalledTimes(2);
  });

  it.each<[string, Fault]>([
    ["before", () => {}],
    ["after", stall],
  ])("is tried again when it stalls %s the headers", async (_, fault) => {
    faults = [fault];
    const onWarning = vi.fn();
    await fetchMatrix("Test/sample", { patience: { ...patience, stallMilliseconds: 300 }, onWarning });
    expect(onWarning).toHaveBeenCalledWith(expect.stringContaining("stalled"));
  });

  it("is not tried again after a 404, which gets a suggestion", async () => {
    const fetching = fetchMatrix("Test/sampel", { patience });
    await expect(fetching).rejects.toBeInstanceOf(MatrixUnavailableError);
    expect(await messageOf(fetching)).toMatch(/HTTP 404.*Did you mean "Test\/sample".*CJSS_DATA_DIR/);
    expect(requests).toEqual(["/MM/Test/sampel.tar.gz", INDEX]);
  });

  it("does not get an HTML page or another archive into the cache", async () => {
    faults = [status(200), status(200)];
    expect(await messageOf(fetchMatrix("Test/sample"))).toMatch(/HTML page/);
    expect(await messageOf(fetchMatrix("sample"))).toMatch(/not the collection's whole index/);
    files.set(ARCHIVE, gzipSync(await tar({ "other/other.mtx": SAMPLE_TEXT })));
    expect(await messageOf(fetchMatrix("Test/sample"))).toMatch(/no member sample\/sample.mtx/);
    expect(cachedFiles()).toEqual([]);
  });

  it("cannot redirect for ever", async () => {
    faults = new Array(50).fill((response: ServerResponse) =>
      response.writeHead(302, { location: mirror + ARCHIVE }).end(),
    );
    expect(await messageOf(fetchMatrix("Test/sample"))).toMatch(/redirect/i);
  });

  it("can be left in the middle of the body", async () => {
    faults = [stall];
    const controller = new AbortController();
    const options = { signal: controller.signal, onProgress: () => controller.abort("stop") };
    await expect(fetchMatrix("Test/sample", options)).rejects.toBe("stop");
    expect(cachedFiles()).toEqual([]);
  });

  it("explains a mirror that is no URL", async () => {
    vi.stubEnv("CJSS_MIRROR", "127.0.0.1");
    expect(await messageOf(fetchMatrix("Test/sample"))).toMatch(/CJSS_MIRROR must be a URL/);
  });
});

describe("the paper's matrices", () => {
  const serve = async (group: string, name: string, text: string | Buffer) =>
    files.set(`/MM/${group}/${name}.tar.gz`, gzipSync(await tar({ [`${name}/${name}.mtx`]: text }), { level: 1 }));

  it("need no index, and are not cached when the fingerprint differs", async () => {
    await serve("PARSEC", "SiH4", SAMPLE_TEXT);
    expect(await messageOf(fetchMatrix("SiH4"))).toMatch(/The download fails the fingerprint check/);
    expect([requests, cachedFiles()]).toEqual([["/MM/PARSEC/SiH4.tar.gz"], []]);
  });

  it("are checked by n and nnz alone where no more is known", async () => {
    const [size, pairs] = [14822, 715804 / 2];
    const lines = Array.from({ length: pairs }, (_, k) => `${1000 + (k % 1000)} ${1 + Math.floor(k / 1000)}`);
    const header = `%%MatrixMarket matrix coordinate pattern symmetric\n${size} ${size} ${pairs}\n`;
    await serve("ACUSIM", "Pres_Poisson", header + lines.join("\n"));
    expect((await fetchMatrix("Pres_Poisson")).check).toBe("n and nnz");
  });

  it.skipIf(!hasRealData)("are checked in full, and the collection's own files unpack", async () => {
    await serve("PARSEC", "SiH4", gunzipSync(readFileSync(matrixPath("SiH4"))));
    expect((await loadMatrix("SiH4")).check).toBe("n, nnz, trace and Frobenius norm");
    files.set(INDEX, readFileSync(formatPath("ssstats.csv")));
    files.set("/MM/Pajek/Journals.tar.gz", readFileSync(formatPath("Journals.tar.gz")));
    files.set("/MM/HB/well1033.tar.gz", readFileSync(formatPath("well1033.tar.gz")));
    expect((await loadMatrix("Journals")).matrix.size).toBe(124);
    expect(gunzipSync(readFileSync((await fetchMatrix("well1033")).path))).toHaveLength(96000);
  });
});

describe("names that the collection has twice", () => {
  const named = (name: string) => SAMPLE_TEXT.replace("% a comment", `% name: ${name}`);
  function dataFolder(files: Record<string, string | Buffer>) {
    const folder = temporaryFolder();
    for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
    vi.stubEnv("CJSS_DATA_DIR", folder).stubEnv("CJSS_OFFLINE", "1");
  }

  it("never takes one group's file for the other's", async () => {
    dataFolder({
      "nasa4704.tar.gz": gzipSync(await tar({ "nasa4704/nasa4704.mtx": named("Boeing/nasa4704") })),
      "pwt.mtx": SAMPLE_TEXT,
    });
    expect((await loadMatrix("Boeing/nasa4704")).matrix.size).toBe(4);
    expect(await messageOf(loadMatrix("Nasa/nasa4704"))).toMatch(/nasa4704.tar.gz is Boeing\/nasa4704/);
    expect(await messageOf(loadMatrix("nasa4704"))).toMatch(/ambiguous/);
    expect(await messageOf(loadMatrix("Nasa/pwt"))).toMatch(/does not say whether/);
  });

  it("tells ex3 from EX3", async () => {
    dataFolder({ "ex3.mtx": named("JGD_SPG/EX3") });
    expect(await messageOf(loadMatrix("ex3"))).toMatch(/is JGD_SPG\/EX3/);
  });

  it("stays ambiguous after one is cached", async () => {
    files.set("/MM/One/twin.tar.gz", gzipSync(await tar({ "twin/twin.mtx": SAMPLE_TEXT })));
    await fetchMatrix("One/twin");
    expect(await messageOf(fetchMatrix("twin"))).toMatch(/ambiguous/);
  });
});

describe("HTTP as servers and proxies speak it", () => {
  it("names itself, and gives the mirror's credentials to the mirror alone", async () => {
    const seen = [];
    const front = await listen(({ url, headers }, response) => {
      seen.push(headers);
      response.writeHead(301, { location: mirror + url }).end();
    });
    faults.push((response, body) => response.end(seen.push(response.req.headers) && body));
    vi.stubEnv("CJSS_MIRROR", front.replace("//", "//me:p%40ss@"));
    await fetchMatrix("Test/sample");
    expect(seen.map((headers) => headers.authorization)).toEqual([`Basic ${btoa("me:p@ss")}`, undefined]);
    expect(seen[1]["user-agent"]).toMatch(/^cj-ss-rr\/\d/);
  });

  it("waits for the date in Retry-After", async () => {
    const date = new Date(Date.now() + 2000).toUTCString();
    faults.push((response) => response.writeHead(503, { "retry-after": date }).end());
    await fetchMatrix("Test/sample", { patience });
    expect(Date.now()).toBeGreaterThanOrEqual(Date.parse(date) - 20);
  });

  it("gives up on a proxy that is silent on CONNECT", async () => {
    const proxy = await listen(
      () => undefined,
      (_, socket) =>
        socket
          .resume()
          .on("error", () => undefined)
          .on("end", () => socket.end()),
    );
    vi.stubEnv("HTTPS_PROXY", proxy).stubEnv("CJSS_MIRROR", mirror.replace("http:", "https:"));
    const fetching = fetchMatrix("Test/sample", { patience: { attempts: 1, stallMilliseconds: 200 } });
    expect(await messageOf(fetching)).toMatch(/stalled for 0.2 s/);
  });
});
