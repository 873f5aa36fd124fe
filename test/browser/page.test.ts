// Drives the example page in Debian's Chromium, or in the one that CJSS_CHROMIUM names.
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { chromium } from "playwright-core";
import { afterAll, expect, test, vi } from "vitest";
import { readMatrix, solve } from "../../index.ts";
import { CJSS, closeTo, gridEigenvalues, launch } from "../cli/run.ts";
import { fixture, SAMPLE, SAMPLE_TEXT } from "../datasets/support.ts";

const server = launch(
  [...CJSS.slice(0, -1), fileURLToPath(new URL("../../scripts/example.ts", import.meta.url)), "0"],
  { input: null },
);
const address = await vi.waitUntil(() => server.output.stdout.match(/http:\S+/)?.[0], 60_000);
const browser = await chromium.launch({
  executablePath: process.env.CJSS_CHROMIUM ?? "/usr/bin/chromium",
  args: ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--no-proxy-server"],
});
const page = await browser.newPage({ viewport: { width: 1000, height: 760 } });
page.setDefaultTimeout(120_000);
const [requests, faults] = [[], []];
page.context().on("request", (request) => requests.push(request));
page.on("pageerror", (error) => faults.push(error));
await page.goto(address);

afterAll(async () => {
  await browser.close();
  server.child.kill();
});

const status = (text: RegExp) => page.getByRole("status").filter({ hasText: text }).innerText();
const shown = async () => (await page.locator("#values td:nth-child(2)").allInnerTexts()).map(Number);
const click = (name: string) => page.getByRole("button", { name }).click();

async function download(name: RegExp) {
  const [file] = await Promise.all([page.waitForEvent("download"), page.getByRole("link", { name }).click()]);
  return readFileSync(await file.path());
}

test("the lowest modes of a grid match the closed form, on the page and in the downloads", async () => {
  await status(/Order 5400/);
  await click("Find the lowest");
  expect(await status(/Found/)).toMatch(/on wasm/);
  const expected = closeTo(gridEigenvalues(90, 60, 0, 1).slice(0, 12));
  expect([await shown(), await page.locator("#modes canvas").count()]).toEqual([expected, 12]);
  if (process.env.CJSS_SCREENSHOT) await page.screenshot({ path: process.env.CJSS_SCREENSHOT });
  expect((await download(/values/)).toString().trim().split("\n").slice(1).map(Number.parseFloat)).toEqual(expected);
  const vectors = await download(/vectors/);
  expect([vectors.length, vectors.includes("(5400, 12)")]).toEqual([128 + 8 * 5400 * 12, true]);
});

test("a drag chooses an interval", async () => {
  const { x, y, width } = await page.locator("#density").boundingBox();
  await page.mouse.move(x + 0.21 * width, y + 20);
  await page.mouse.down();
  await page.mouse.move(x + 0.2 * width, y + 20);
  await page.mouse.up();
  const ends = await Promise.all(["#from", "#to"].map(async (id) => Number(await page.inputValue(id))));
  expect(ends).toEqual([expect.closeTo(1.6, 1), expect.closeTo(1.68, 1)]);
  await click("Solve the interval");
  await status(/Found/);
  expect(await shown()).toEqual(closeTo(gridEigenvalues(90, 60, ...ends)));
});

test("a long solve shows its progress, and can be cancelled", async () => {
  await page.selectOption("#generated", "laplacian2d:300x200");
  await page.fill("#count", "900");
  await click("Find the lowest");
  await status(/of about 900/);
  await click("Cancel");
  await status(/Cancelled/);
  await vi.waitUntil(() => page.workers().length === 0, 10_000);
});

test.each([
  ["a.mtx.gz", gzipSync(SAMPLE_TEXT)],
  ["a.npz", fixture("csr.npz")],
  ["a.mat", fixture("problem.mat")],
])("a dropped %s is read", async (name, bytes) => {
  const dataTransfer = await page.evaluateHandle(
    ([name, bytes]) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([Uint8Array.from(bytes)], name));
      return transfer;
    },
    [name, [...bytes]],
  );
  await page.dispatchEvent("body", "drop", { dataTransfer });
  await status(/Order 4/);
  await page.fill("#count", "2");
  await click("Find the lowest");
  await status(/Found/);
  expect(await shown()).toEqual(closeTo((await solve(SAMPLE, { lowest: 2 })).eigenvalues));
  expect((await readMatrix(bytes)).matrix.size).toBe(4);
});

test("a bad file is explained, and its name stays text", async () => {
  await page.setInputFiles("#file", {
    name: "<b>a.gz",
    mimeType: "application/gzip",
    buffer: gzipSync(SAMPLE_TEXT).subarray(0, 40),
  });
  expect(await status(/damaged/)).toMatch(/^<b>a\.gz: /);
});

test("nothing leaves the page", () => {
  const paths = requests.map((request) => `${request.method()} ${request.url().replace(address, "/")}`);
  expect([...new Set(paths)].sort()).toEqual(["GET /", "GET /page.js", "GET /style.css", "GET /worker.js"]);
  expect(faults).toEqual([]);
});
