// The S3 server beside its peers, under wrk: 16 connections, 1,000 keys of 4 KiB. It measures dist/, so build first.
// Name rows to run only those; ROUNDS overrides how often each side runs.
import { printFigure, runRows } from '../report.mjs';
import { diskRows } from './disk.mjs';
import { compareLoad, compareStart } from './sides.mjs';

await runRows({
  async unsigned() {
    const { GET, PUT } = await compareLoad(['memory', 'fauxqs']);
    printFigure("GET, times fauxqs's rate", GET.memory / GET.fauxqs, { atLeast: 1.2 });
    printFigure("PUT, times fauxqs's rate", PUT.memory / PUT.fauxqs, { atLeast: 1.2 });
  },
  async signed() {
    const { GET, PUT } = await compareLoad(['signed', 'bare'], { isSigned: true });
    printFigure("GET, share of bare node:http's rate", GET.signed / GET.bare, { atLeast: 0.6 });
    printFigure("PUT, share of bare node:http's rate with MD5", PUT.signed / PUT.bare, { atLeast: 0.6 });
  },
  async disk() {
    const { GET, PUT } = await compareLoad(['disk', 's3rver']);
    printFigure("GET, times s3rver's rate", GET.disk / GET.s3rver, { atLeast: 10 });
    printFigure("PUT with fsync, times s3rver's rate without", PUT.disk / PUT.s3rver, { atLeast: 4 });
  },
  start() {
    const { memory, fauxqs } = compareStart(['memory', 'fauxqs']);
    printFigure("import and start, share of fauxqs's time", memory.first / fauxqs.first, { atMost: 0.2 });
    printFigure('each further server, in ms', memory.further, { atMost: 5 });
  },
  ...diskRows,
});
