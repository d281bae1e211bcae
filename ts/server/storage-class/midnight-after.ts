export const DAY = 86_400_000;

/** The last midnight that S3's four-digit years can name. Rules may ask for more days than a Date can hold. */
const LATEST = Date.UTC(9999, 11, 31);

/** How S3 counts days: it adds them to a time, and goes on to the next midnight UTC. */
export function midnightAfter(time: number, days: number): number {
  return Math.min((Math.floor(time / DAY) + days + 1) * DAY, LATEST);
}
