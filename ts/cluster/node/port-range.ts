import { readFileSync } from 'node:fs';

/** From the first port up to, and without, the second. */
export type PortRange = readonly [number, number];

const USUAL: PortRange = [20_000, 32_768];
const ENOUGH = 1000;

/** Where to pick a port: outside those that the kernel hands to other sockets, one of which could take it at any time. */
export function quietRange(kernelRange = readKernelRange()): PortRange {
  const [lowest, highest] = kernelRange.trim().split(/\s+/).map(Number);
  const ranges: PortRange[] = [
    [USUAL[0], Math.min(USUAL[1], lowest)],
    [10_000, lowest],
    [Math.max(USUAL[0], highest + 1), 65_536],
  ];
  return ranges.find(([from, to]) => to - from >= ENOUGH) ?? USUAL;
}

function readKernelRange(): string {
  try {
    return readFileSync('/proc/sys/net/ipv4/ip_local_port_range', 'utf8');
  } catch {
    return '';
  }
}
