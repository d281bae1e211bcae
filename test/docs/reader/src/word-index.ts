export declare function buildIndex(lines: string[]): Map<string, number[]>;
