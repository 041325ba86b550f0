import type { Report } from '../results.js';
import { type PageData, pageScript } from './page-script.js';
import { picturesOf } from './pictures.js';

const STYLE = `
:root { color-scheme: light dark; --line: #8884; font: 14px/1.45 system-ui, sans-serif }
body { margin: 0 auto; padding: 16px 24px; max-width: 1280px }
h1 { font-size: 22px; margin: 0; overflow-wrap: anywhere }
h2 { font-size: 16px; margin: 18px 0 8px; display: inline-block }
h3 { font: 600 14px ui-monospace, monospace; margin: 0; overflow-wrap: anywhere }
p { margin: 6px 0; overflow-wrap: anywhere; white-space: pre-wrap }
.note { opacity: .7 }
nav { position: sticky; top: 0; z-index: 1; background: Canvas; padding: 8px 0; border-bottom: 1px solid var(--line) }
nav div { display: flex; flex-wrap: wrap; gap: 8px; margin: 4px 0 }
select { max-width: min(460px, 100%) }
#listed { scroll-margin-top: 110px }
.badge { padding: 1px 8px; margin: 0 6px 0 2px; border-radius: 9px; background: #8883; font: 600 12px system-ui, sans-serif }
.pass { background: #2f8f5b; color: #fff } .warn { background: #f2c037; color: #000 } .fail { background: #d93036; color: #fff }
.crash, .timeout { background: #8e4ec6; color: #fff }
.scroll { overflow: auto; max-height: 62vh }
table { border-spacing: 1px; font: 9px/9px ui-monospace, monospace }
th { font-weight: 400; text-align: right; white-space: nowrap; padding: 0; position: sticky; left: 0; background: Canvas }
.heads th { top: 0; vertical-align: bottom } .heads span { writing-mode: vertical-rl; rotate: 180deg }
td { min-width: 10px; height: 10px; padding: 0 } td[data-tip] { cursor: pointer } td[class=""] { background: #8882 }
article { border: 1px solid var(--line); border-radius: 6px; padding: 10px 14px; margin: 10px 0 }
.pictures { display: flex; flex-wrap: wrap; gap: 20px } figure { margin: 6px 0 } figcaption { font-size: 12px; opacity: .7 }
.texels { display: grid; gap: 1px; width: fit-content; padding: 1px; background: #888 } .texels i { aspect-ratio: 1 }
[data-tip]:hover { outline: 2px solid #0090ff }
pre { white-space: pre-wrap; overflow-wrap: anywhere; font-size: 12px }
#tip { position: fixed; z-index: 2; padding: 4px 8px; border-radius: 4px; background: #111; color: #fff; white-space: pre;
  font: 12px ui-monospace, monospace; pointer-events: none }`;

const BODY = `
<h1 id="subject"></h1>
<p id="summary"></p>
<nav>
  <div id="statuses"></div>
  <div>
    <input id="search" type="search" placeholder="Part of a case's name" aria-label="Name" size="32">
    <select id="operation" aria-label="Command"><option value="">Any command</option></select>
    <select id="cause" aria-label="Cause"><option value="">Any cause</option></select>
    <label><input id="different" type="checkbox"> Only where the subjects differ</label>
  </div>
</nav>
<details open>
  <summary><h2>Formats</h2> <span class="note">A cell has the colour of its worst case. Click one to list them.</span></summary>
  <div class="scroll"><table id="grid"></table></div>
</details>
<h2 id="listed"></h2> <button id="unpair">All formats</button>
<div id="list"></div>
<button id="more">Show more</button>
<div id="tip" hidden></div>`;

/** One page that needs nothing else. */
export function toHtml(report: Report): string {
  const known = report.results.filter(({ baseline }) => baseline === 'known').length;
  const data: PageData = {
    subject: report.subject,
    against: report.against,
    ok: report.ok,
    summary: [
      `${report.results.length} case(s).`,
      ...report.problems,
      ...(known > 0 ? [`${known} known failure(s).`] : []),
    ].join(' '),
    counts: report.counts,
    groups: report.groups.map(({ cause, example }) => ({ cause, example })),
    results: report.results.map((result) => {
      const { actual, verdict, ...shown } = result;
      return actual
        ? { ...shown, shrunkMessage: verdict?.message, tiles: picturesOf(result, report.subTexelPrecisionBits) }
        : shown;
    }),
  };
  // With no `<` in it, no name can end the element that holds the data.
  const json = JSON.stringify(data).replaceAll('<', '\\u003c');
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<title>vkblit conform</title>
<style>${STYLE}</style>
${BODY}
<script id="data" type="application/json">${json}</script>
<script>(${pageScript})(JSON.parse(document.getElementById('data').textContent))</script>
</html>
`;
}
