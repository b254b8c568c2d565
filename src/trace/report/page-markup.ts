export const PAGE_BODY = `
<header>
  <h1><span>acodec trace</span> <span id="title"></span></h1>
  <p id="overview">This page needs JavaScript, and a browser from 2023 or later.</p>
</header>
<section id="headlines"></section>
<section id="stalls" class="panel" hidden><h2>Stalls and recoveries</h2></section>
<section id="timeline" class="panel">
  <div id="bar">
    <div id="tools">
      <button id="zoom-all" title="Key 0">Whole trace</button>
      <button id="zoom-start">Start-up</button>
      <button id="zoom-in" aria-label="Zoom in" title="Key + or W">+</button>
      <button id="zoom-out" aria-label="Zoom out" title="Key - or S">&minus;</button>
      <output id="range"></output>
      <span id="legend"></span>
    </div>
    <canvas id="axis"></canvas>
  </div>
  <div id="stack">
    <canvas id="lanes" role="img" aria-label="Sync, states and buffer owners over time"></canvas>
    <canvas id="overlay"></canvas>
  </div>
  <p id="hint">Ctrl and the wheel, a pinch or a double click zooms. Drag the lanes to move, or along the time axis to
    choose a range. Point at a buffer to follow its data through the codec.</p>
</section>
<section id="tables"></section>
<details id="notes" class="panel"><summary>Notes</summary></details>
<div id="tip" role="tooltip" hidden></div>`;

export const PAGE_STYLE = `
:root {
  color-scheme: light dark;
  --page: #f3f4f7; --panel: #fff; --text: #1b2130; --faint: #626b7e; --line: #e2e5ec; --band: #f3f4f7;
  --accent: #2563c9; --bad: #cf2f3d; --ink: #10141d;
  --UPSTREAM: #7db4f5; --US: #aab1bf; --COMPONENT: #f5b455; --DOWNSTREAM: #62c9ae; --NATIVE_WINDOW: #b083ee;
  --running: #cdebd6; --passing: #fbe3a9; --resting: #dde2ec; --failed: #f6b8bd;
}
@media (prefers-color-scheme: dark) {
  :root {
    --page: #0f1218; --panel: #181c25; --text: #e3e7ef; --faint: #939db1; --line: #2a303d; --band: #202531;
    --accent: #77adff; --bad: #ff6f7b;
    --UPSTREAM: #5b97e0; --US: #7f8899; --COMPONENT: #d9993d; --DOWNSTREAM: #3fae92; --NATIVE_WINDOW: #b48af0;
    --running: #22503a; --passing: #6b531b; --resting: #333b4c; --failed: #7c2a33;
  }
}
* { box-sizing: border-box; }
[hidden] { display: none !important; }
body { margin: 0; padding: 20px 24px 40px; background: var(--page); color: var(--text);
  font: 14px/1.45 system-ui, sans-serif; font-variant-numeric: tabular-nums; }
h1 { margin: 0; font-size: 20px; overflow-wrap: anywhere; }
h1 span:first-child { color: var(--faint); font-weight: 400; }
h2, summary { margin: 0 0 8px; font-size: 14px; font-weight: 600; }
summary { margin: 0; cursor: pointer; }
p { margin: 2px 0 0; color: var(--faint); }
.panel { margin-top: 12px; padding: 12px 16px; background: var(--panel); border: 1px solid var(--line); border-radius: 10px; }
#headlines, #tables { display: flex; flex-wrap: wrap; gap: 0 12px; }
#headlines .panel { flex: 1 1 auto; min-width: 180px; }
#headlines p { font-size: 12px; }
#headlines strong { font-size: 20px; font-weight: 600; }
#tables .panel { flex: 1 1 auto; max-width: 100%; overflow-x: auto; }
.bad { color: var(--bad); }
#stalls { border-color: var(--bad); }
#stalls p { margin: 2px 0 8px; color: var(--text); overflow-wrap: anywhere; }
#timeline { padding: 0 0 10px; }
#bar { position: sticky; top: 0; z-index: 1; background: var(--panel); border-radius: 10px 10px 0 0; border-bottom: 1px solid var(--line); }
#tools { display: flex; flex-wrap: wrap; align-items: center; gap: 6px; padding: 10px 16px 4px; }
button { min-width: 30px; padding: 3px 10px; font: inherit; font-size: 13px; color: inherit; cursor: pointer;
  background: var(--band); border: 1px solid var(--line); border-radius: 6px; }
button:hover { border-color: var(--accent); }
button.link { padding: 0; border: 0; background: none; color: var(--accent); text-align: left; }
#range { margin: 0 auto 0 6px; color: var(--faint); font-size: 13px; }
#legend { display: flex; flex-wrap: wrap; gap: 0 12px; font-size: 12px; color: var(--faint); }
#legend i { display: inline-block; width: 10px; height: 10px; margin-right: 5px; border-radius: 3px; }
canvas { display: block; width: 100%; touch-action: pan-y; }
#axis { cursor: col-resize; }
#stack { position: relative; }
#overlay { position: absolute; inset: 0; cursor: crosshair; }
#hint { margin: 8px 16px 0; font-size: 12px; }
table { width: 100%; border-collapse: collapse; font-size: 13px; }
th, td { padding: 3px 14px 3px 0; text-align: left; white-space: nowrap; vertical-align: top; }
th { color: var(--faint); font-weight: 400; font-size: 12px; border-bottom: 1px solid var(--line); }
.figure { text-align: right; }
td.track { width: 100%; min-width: 220px; padding-right: 0; vertical-align: middle; }
td.track div { height: 10px; min-width: 2px; background: var(--accent); border-radius: 2px; }
#notes td:last-child { width: 100%; white-space: normal; overflow-wrap: anywhere; }
#tip { position: fixed; z-index: 2; max-width: min(460px, 90vw); padding: 7px 10px; pointer-events: none; font-size: 12px;
  background: var(--panel); border: 1px solid var(--line); border-radius: 8px; box-shadow: 0 4px 18px #0004; overflow-wrap: anywhere; }
#tip div:first-child { font-weight: 600; }
`;
