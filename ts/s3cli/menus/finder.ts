import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { ACTION_NAMES, ACTIONS, type FileManager } from './file-manager.js';
import { plist } from './plist.js';
import { shellScript } from './shell-script.js';

const FINDER = 'com.apple.finder';
/** "Pass input: as arguments". The other way, on stdin, would split a name at a line break. */
const AS_ARGUMENTS = 1;

export const finder: FileManager = {
  title: 'macOS Finder',
  platform: 'darwin',
  tried:
    'Never on macOS. On Linux, the property lists were parsed, and the script in the workflow was run with /bin/sh.',
  afterInstall: 'Right-click a file and look under Quick Actions or Services',
  folder: ({ home }) => join(home, 'Library', 'Services'),
  files: (command) =>
    ACTION_NAMES.flatMap((action) => {
      const title = `${ACTIONS[action]} (s3cli)`;
      return [
        { path: `${title}.workflow/Contents/Info.plist`, content: service(title) },
        { path: `${title}.workflow/Contents/document.wflow`, content: workflow(shellScript(command(action))) },
      ];
    }),
};

function service(title: string): string {
  return plist({
    NSServices: [
      {
        NSMenuItem: { default: title },
        NSMessage: 'runWorkflowAsService',
        NSRequiredContext: { NSApplicationIdentifier: FINDER },
        NSSendFileTypes: ['public.item'],
      },
    ],
  });
}

function workflow(script: string): string {
  const texts = { Container: 'List', Types: ['com.apple.cocoa.string'] };
  const action = {
    AMAccepts: { ...texts, Optional: true },
    AMProvides: texts,
    AMActionVersion: '2.0.3',
    AMApplication: ['Automator'],
    ActionBundlePath: '/System/Library/Automator/Run Shell Script.action',
    ActionName: 'Run Shell Script',
    ActionParameters: {
      COMMAND_STRING: script,
      CheckedForUserDefaultShell: true,
      inputMethod: AS_ARGUMENTS,
      shell: '/bin/sh',
      source: '',
    },
    BundleIdentifier: 'com.apple.RunShellScript',
    CFBundleVersion: '2.0.3',
    'Class Name': 'RunShellScriptAction',
    ...Object.fromEntries(['UUID', 'InputUUID', 'OutputUUID'].map((name) => [name, randomUUID().toUpperCase()])),
  };
  return plist({
    AMDocumentVersion: '2',
    actions: [{ action }],
    connectors: {},
    workflowMetaData: {
      serviceApplicationBundleID: FINDER,
      serviceInputTypeIdentifier: 'com.apple.Automator.fileSystemObject',
      serviceOutputTypeIdentifier: 'com.apple.Automator.nothing',
      serviceProcessesInput: 0,
      workflowTypeIdentifier: 'com.apple.Automator.servicesMenu',
    },
  });
}
