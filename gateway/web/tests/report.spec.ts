import { execFileSync } from "node:child_process";

import { expect, test } from "@playwright/test";

import { LUDUS, picture, ROOT, withFolder } from "./support";

const RUN = `${ROOT}/tests/fixtures/version-1/run`;

/** How many of the canvas's pixels have the first series' blue. */
function bluePixels(canvas) {
  const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
  return data.filter((red, i) => i % 4 === 0 && red === 0x3f && data[i + 2] === 0xe0).length;
}

for (const runs of [[RUN], [RUN, `${RUN}/`]]) {
  test(`a report of ${runs.length} draws its curves and loads nothing`, ({ page }) =>
    withFolder(async (folder) => {
      execFileSync(LUDUS, ["report", ...runs, "-o", `${folder}/report.html`]);
      const seen = [];
      page.on("pageerror", (error) => seen.push(error.stack));
      page.on("request", (request) => seen.push(request.url()));
      await page.goto(`file://${folder}/report.html`);
      const figures = page.locator("figure");
      expect(await figures.count()).toBeGreaterThan(2);
      await expect(page.locator("figure canvas")).toHaveCount(await figures.count());
      const loss = page.getByRole("img", { name: /policy loss/i }).locator("canvas");
      if (runs.length === 1)
        await expect.poll(() => loss.evaluate(bluePixels)).toBeGreaterThan(100);
      await picture(page, `report-${runs.length}`);
      expect(seen).toEqual([`file://${folder}/report.html`]);
    }));
}
