using MimoRuntime.Configuration;
using MimoRuntime.Modbus;

namespace MimoRuntime.Engine.Field;

/// <summary>Groups one device's tags into as few requests as it accepts. A value is never cut in two.</summary>
internal static class TagGrouping
{
    private const int BitsPerRegister = 16;

    public static IEnumerable<FieldTag[]> ForReading(IEnumerable<FieldTag> tags, DeviceSettings device) =>
        Group(tags, device, device.MaxGap, table => table.MostRead());

    /// <summary>A write cannot span a gap, since it would overwrite what lies there.</summary>
    public static IEnumerable<FieldTag[]> ForWriting(IEnumerable<FieldTag> tags, DeviceSettings device) =>
        Group(tags, device, gap: 0, table => device.WriteFunction == WriteFunction.Single ? 1 : table.MostWritten());

    private static IEnumerable<FieldTag[]> Group(IEnumerable<FieldTag> tags, DeviceSettings device, int gap, Func<ModbusTable, int> limit)
    {
        foreach (var table in tags.GroupBy(tag => tag.Table))
        {
            var most = Math.Min(limit(table.Key), device.MaxRegisters * (table.Key.HoldsBits() ? BitsPerRegister : 1));
            List<FieldTag> group = [];
            var end = 0;
            foreach (var tag in table.OrderBy(tag => tag.Address))
            {
                if (group.Count > 0 && (tag.Address - end > gap || tag.End - group[0].Address > most))
                {
                    yield return [.. group];
                    group.Clear();
                }

                group.Add(tag);
                end = Math.Max(end, tag.End);
            }

            yield return [.. group];
        }
    }
}
