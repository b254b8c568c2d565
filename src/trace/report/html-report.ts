import { createHash } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import * as figures from '../page/figures.js';
import * as format from '../page/format.js';
import * as lanes from '../page/lanes.js';
import * as main from '../page/main.js';
import type { PageData } from '../page/page-data.js';
import * as plotLane from '../page/plot-lane.js';
import * as spanLanes from '../page/span-lanes.js';
import * as timeAxis from '../page/time-axis.js';
import * as timelineControls from '../page/timeline-controls.js';
import * as timelineView from '../page/timeline-view.js';
import { PAGE_BODY, PAGE_STYLE } from './page-markup.js';
import { Summarizer } from './summary.js';
import { TimelineBuilder } from './timeline-builder.js';
import type { TraceReport } from './trace-record.js';

/** One page that needs nothing else. The trace is in it only as base64, so none of its text is ever parsed as markup. */
export function htmlReport(write: (text: string) => void, title: string): TraceReport {
  const summarizer = new Summarizer();
  const timeline = new TimelineBuilder();
  return {
    add(record) {
      summarizer.add(record);
      timeline.add(record);
    },
    finish: (facts) => write(page({ title, summary: summarizer.finish(facts), timeline: timeline.finish(facts) })),
  };
}

/** The page's script is the source of its functions as they were bundled, where they call each other by plain name. */
function pageScript(): string {
  const modules = [figures, format, lanes, main, plotLane, spanLanes, timeAxis, timelineControls, timelineView];
  const functions = modules.flatMap((module) => Object.values(module).map(String));
  return `'use strict';\n${functions.join('\n')}\n${main.showPage.name}();`;
}

function page(data: PageData): string {
  const script = pageScript();
  const allowed = (source: string): string => `'sha256-${createHash('sha256').update(source).digest('base64')}'`;
  const policy = `default-src 'none'; script-src ${allowed(script)}; style-src ${allowed(PAGE_STYLE)}`;
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>acodec trace</title>
<style>${PAGE_STYLE}</style>
</head>
<body>${PAGE_BODY}
<script id="data" type="text/plain">${gzipSync(JSON.stringify(data), { level: 4 }).toString('base64')}</script>
<script>${script}</script>
</body>
</html>
`;
}
