/**
 * `deno task test:view`: runs a notebook of views in JupyterLab, in headless Chromium, and uses
 * them as a person would. Screenshots are left in `out/view`.
 */
import { assert, assertEquals } from "@std/assert";
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Locator, Page } from "playwright-core";
import { ROOT } from "../../../notebooks/python_env.ts";
import { startChromium, startLab } from "./session.ts";

const FOLDER = join(ROOT, "out", "view");
const HOSTILE = `</script><img src=x onerror="window.injected=1"><!-- a"b&c $x$`;
/** More than the 16 WebGL contexts that Chromium allows a page. */
const SMALL_VIEWS = 18;
const NAMED_VIEWS = {
  bracket: `view(bracket, { field: "von_mises", edges: true, title: "Bracket" })`,
  hostile: `view(bracket.withPointField(name, (x) => x), { field: name, title: name })`,
  curved:
    `view(await readMesh("../../data/bracket_quadratic.vtu"), { points: "red", pointRadius: 1.5, edges: true })`,
  layers: `view([
    { mesh: sink, fill: "gray", opacity: 0.3 },
    { mesh: cut, field: "heat_flux" },
    { mesh: contour(cut, { field: "temperature", values: [56, 60, 64] }), fill: "red" },
  ], { color: { type: "log" } })`,
  million: `view(RegularGrid.from({ dimensions: [101, 101, 101] }).toMesh()
    .withPointField("f", (x, y, z) => x < 9 ? NaN : Math.sin(x / 9) + y * z / 4000), { field: "f" })`,
};
const CELLS = [
  `import { contour, readMesh, RegularGrid, slice } from "@meshframe/core";
  import { progressBar, view } from "@meshframe/core/plot";
  const name = ${JSON.stringify(HOSTILE)};
  const bracket = await readMesh("../../data/bracket.vtu", { onProgress: progressBar(name) });
  const sink = await readMesh("../../data/heat_sink.vtu");
  const cut = slice(sink, { origin: [0, 20, 0], normal: [0, 1, 0] });`,
  ...Object.values(NAMED_VIEWS),
  `for (let n = 2; n < ${2 + SMALL_VIEWS}; n++) {
    await Deno.jupyter.display(view(RegularGrid.from({ dimensions: [n, 3, 3] }), { width: 120 }));
  }`,
  `const bar = progressBar("Loop");
  for (const start = Date.now(); Date.now() - start < 3000;) await bar(Date.now() - start, 3100);
  await bar(1);`,
];

function writeNotebook(): void {
  const blank = { cell_type: "code", metadata: {}, outputs: [], execution_count: null };
  const cells = CELLS.map((source, i) => ({ ...blank, id: `cell-${i}`, source }));
  const metadata = { kernelspec: { name: "deno", display_name: "Deno", language: "typescript" } };
  const notebook = { cells, metadata, nbformat: 4, nbformat_minor: 5 };
  writeFileSync(join(FOLDER, "views.ipynb"), JSON.stringify(notebook));
  // The offer of Jupyter's news would cover a corner of the pictures.
  const settings = join(FOLDER, "config/lab/user-settings/@jupyterlab/apputils-extension");
  mkdirSync(settings, { recursive: true });
  writeFileSync(join(settings, "notification.jupyterlab-settings"), `{ "fetchNews": "false" }`);
}

/** The colours of what a person sees of an element, four bytes to a pixel. */
async function look(page: Page, element: Locator, name: string): Promise<number[]> {
  await page.evaluate("new Promise((done) => requestAnimationFrame(() => setTimeout(done)))");
  const png = await element.screenshot({ path: join(FOLDER, `${name}.png`) });
  return page.evaluate(`(async () => {
    const bytes = Uint8Array.from(atob("${png.toString("base64")}"), (c) => c.charCodeAt(0));
    const context = new OffscreenCanvas(128, 96).getContext("2d");
    context.imageSmoothingQuality = "high";
    context.drawImage(await createImageBitmap(new Blob([bytes])), 0, 0, 128, 96);
    return [...context.getImageData(0, 0, 128, 96).data];
  })()`);
}

/** The share of the pixels that differ plainly; from white, if there is no second picture. */
function difference(a: number[], b: number[] = []): number {
  const differs = (_: number, at: number): boolean =>
    at % 4 === 0 && [0, 1, 2].some((k) => Math.abs(a[at + k] - (b[at + k] ?? 255)) > 32);
  return a.filter(differs).length / (a.length / 4);
}

async function checkAgainstStill(page: Page, view: Locator, name: string): Promise<void> {
  const live = await look(page, view, name);
  await view.locator("canvas").evaluate((canvas) => canvas.style.opacity = "0");
  const still = await look(page, view, `${name}_still`);
  await view.locator("canvas").evaluate((canvas) => canvas.style.opacity = "1");
  assert(difference(live) > 0.1, `${name} is blank`);
  assert(difference(live, still) < 0.03, `${name} differs from its still picture`);
}

async function checkControls(page: Page, canvas: Locator): Promise<void> {
  const home = await look(page, canvas, "home"), box = (await canvas.boundingBox())!;
  const x = box.x + box.width / 2, y = box.y + box.height / 2;
  await page.mouse.move(x, y);
  await page.mouse.down();
  await page.mouse.move(x + 110, y + 40, { steps: 3 });
  await page.mouse.up();
  assert(difference(await look(page, canvas, "dragged"), home) > 0.1, "a drag changes nothing");
  await page.mouse.dblclick(x, y);
  assertEquals(difference(await look(page, canvas, "reset"), home), 0);
  await page.mouse.wheel(0, 300);
  await page.waitForTimeout(300);
  assertEquals(await canvas.boundingBox(), box, "the wheel scrolls the notebook");
  const area = difference(await look(page, canvas, "zoomed")) / difference(home);
  assert(area > 0.3 && area < 0.6, `zooming out leaves ${area} of the area`);
  await page.evaluate(`window[Symbol.for("meshframe.view.context")]
    .getExtension("WEBGL_lose_context").loseContext()`);
  await page.mouse.dblclick(x, y);
  assertEquals(difference(await look(page, canvas, "recovered"), home), 0);
}

async function checkNotebook(page: Page): Promise<void> {
  await page.waitForFunction(
    `window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status === "idle"`,
  );
  await page.evaluate(`void jupyterapp.commands.execute("notebook:run-all-cells")`);
  const loop = page.locator(".jp-OutputArea div:text('Loop') > progress");
  await loop.or(page.locator("[data-mime-type$='jupyter.stderr']")).first().waitFor();
  assert(Number(await loop.getAttribute("value")) < 1, "the bar shows only when the loop is over");
  await loop.and(page.locator("[value='1']")).waitFor();
  const names = Object.keys(NAMED_VIEWS), views = page.locator("[data-meshframe]");
  await page.waitForFunction(`!document.querySelector("[data-state=starting]")`);
  assertEquals(await page.locator("[data-state=live]").count(), names.length + SMALL_VIEWS);
  for (const [i, name] of names.entries()) await checkAgainstStill(page, views.nth(i), name);
  await checkControls(page, views.first().locator("canvas"));
  await page.screenshot({ path: join(FOLDER, "lab.png") });
  assertEquals(await views.nth(1).locator("img").getAttribute("alt"), HOSTILE);
  assert((await page.locator(".jp-OutputArea").first().innerText()).includes(HOSTILE));
  assertEquals(await page.evaluate("window.injected"), undefined);
}

/** Someone else's notebook runs no scripts until it is trusted. */
async function checkUntrusted(page: Page): Promise<void> {
  writeFileSync(
    join(FOLDER, "untrusted.ipynb"),
    (await page.evaluate<string>("jupyterapp.shell.currentWidget.model.toString()"))
      .replace(/"trusted":\s*true/g, `"trusted":false`),
  );
  await page.evaluate(`void jupyterapp.commands.execute("docmanager:open", {
    path: "untrusted.ipynb", kernelPreference: { shouldStart: false, canStart: false } })`);
  const image = page.locator(".jp-NotebookPanel:not(.lm-mod-hidden) img[alt=Bracket]").last();
  await page.waitForFunction(`document.querySelectorAll("img[alt=Bracket]").length === 2`);
  assertEquals(await page.locator(".jp-OutputArea canvas:visible").count(), 0);
  assert(difference(await look(page, image, "untrusted")) > 0.1, "there is no still picture");
}

rmSync(FOLDER, { recursive: true, force: true });
mkdirSync(FOLDER, { recursive: true });
writeNotebook();
const browser = await startChromium();
try {
  const lab = await startLab(FOLDER);
  try {
    const page = await browser.newPage({ viewport: { width: 1200, height: 900 } });
    page.setDefaultTimeout(90_000);
    const strays: string[] = [];
    await page.route((url) => url.origin !== lab.origin, (route) => {
      strays.push(route.request().url());
      return route.abort();
    });
    await page.goto(`${lab.origin}/lab/tree/views.ipynb?token=${lab.token}`);
    await checkNotebook(page).then(() => checkUntrusted(page))
      .finally(() => page.screenshot({ path: join(FOLDER, "last.png") }));
    assertEquals(strays, []);
    console.log(`The views work in JupyterLab. Screenshots are in ${FOLDER}.`);
  } finally {
    await lab.stop();
  }
} finally {
  await browser.close();
}
