// Logix: an L5X tag of type CAM. Its segments are linear, since the end conditions of its cubic ones are not published.
import { type ExportFormat, lines, real } from "./format.js";
import { type CamPoint, pointFormat } from "./points.js";

const LINEAR_SEGMENT = 0;

function element({ x, value }: CamPoint, index: number): string {
  const member = (name: string, type: string, radix: string, text: string): string =>
    `<DataValueMember Name="${name}" DataType="${type}" Radix="${radix}" Value="${text}"/>`;
  const members = [
    member("Master", "REAL", "Float", real(x)),
    member("Slave", "REAL", "Float", real(value)),
    member("SegmentType", "DINT", "Decimal", `${LINEAR_SEGMENT}`),
  ];
  return `<Element Index="[${index}]"><Structure DataType="CAM">${members.join("")}</Structure></Element>`;
}

export const rockwell: ExportFormat = pointFormat({
  name: "rockwell",
  interpolation: "linear",
  maxPoints: 7201,
  values: "fitted",
  needsWholeFeed: true,
  singlePrecision: true,
  write: ({ points, name, title }) =>
    lines(
      '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>',
      `<RSLogix5000Content SchemaRevision="1.0" TargetName="${name}" TargetType="Tag" ContainsContext="true">`,
      '<Controller Use="Context" Name="camwright">',
      '<Tags Use="Context">',
      `<Tag Use="Target" Name="${name}" TagType="Base" DataType="CAM" Dimensions="${points.length}" Constant="false" ExternalAccess="Read/Write">`,
      `<Description>${title}</Description>`,
      `<Data Format="Decorated"><Array DataType="CAM" Dimensions="${points.length}">`,
      points.map(element),
      ["</Array></Data>", "</Tag>", "</Tags>", "</Controller>", "</RSLogix5000Content>"],
    ),
});
