// A formatter: `s3cli ls -o csv`.

function cell(value) {
  const text = typeof value === 'object' && value !== null ? JSON.stringify(value) : String(value ?? '');
  // Names come from the store: a terminal would act on control characters, and a spreadsheet on a leading "=".
  const inert = text.replace(/\p{Cc}/gu, '\ufffd').replace(/^[=+@-]/, "'$&");
  return /[",]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

/** @type {import('tstest-kit/s3cli').S3cliPlugin} */
export default {
  apiVersion: 1,
  name: 'csv',
  formatters: {
    csv(result) {
      const rows = [result].flat();
      const columns = [...new Set(rows.flatMap(Object.keys))];
      const lines = [columns, ...rows.map((row) => columns.map((column) => row[column]))];
      return lines.map((cells) => cells.map(cell).join(',')).join('\n');
    },
  },
};
