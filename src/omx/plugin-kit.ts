import { MediaError } from '../foundation/errors.js';
import { Mime } from '../media/mime.js';
import { BufferFlag, ensureCapacity } from './omx-component.js';
import type { OMXPlugin } from './omx-plugin.js';
import { decoderRole, encoderRole } from './roles.js';
import { SimpleSoftOMXComponent } from './simple-soft-omx-component.js';

/** Rises when something is added to the plugin interface. Nothing is taken from it. */
const apiLevel: number = 1;

/** What a third-party module is handed, so that it need not be able to import acodec. */
export const pluginKit = Object.freeze({
  apiLevel,
  SimpleSoftOMXComponent,
  MediaError,
  BufferFlag,
  Mime,
  ensureCapacity,
  decoderRole,
  encoderRole,
});

export type PluginKit = typeof pluginKit;

/** The default export of a module that a media_codecs.xml names. It is called once for each codec list. */
export type PluginFactory = (kit: PluginKit) => OMXPlugin | Promise<OMXPlugin>;
