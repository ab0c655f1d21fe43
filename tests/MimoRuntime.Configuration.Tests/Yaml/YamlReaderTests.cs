using MimoRuntime.Configuration.Yaml;
using MimoRuntime.Models;

namespace MimoRuntime.Configuration.Tests;

public class YamlReaderTests
{
    [Fact]
    public void A_model_pasted_from_a_paper_equals_the_clean_one()
    {
        var pasted = Sample.Model.With("\"-18.9 exp(-3s) / (21s + 1)\"", "\u201C\u221218.9\u00A0e^{\u22123s}/(21s + 1)\u201D")
            .With("  - [", "\u00A0\u00A0- [").With("format", "---\nformat") + "---\n";

        Assert.Equal(ModelFile.ToText(Plants.WoodBerry), ModelFile.ToText(ModelFile.Format.Parse(pasted, "m.yaml")));
    }

    [Fact]
    public void Anchors_and_merge_keys_share_settings()
    {
        var text = Sample.Configuration.With("io: {", "io: &first {")
            .With("device: rack, table: input, address: 2, type: float32", "<<: *first, address: 6");

        var io = Sample.Settings(text).Plants[0].Measurements[1].Io;

        Assert.Equal(("rack", 6, TagType.Float32), (io.Device, io.Address, io.Type));
    }

    [Fact]
    public void Aliases_cannot_blow_a_small_file_up()
    {
        var levels = Enumerable.Range(1, 30).Select(k => $"a{k}: &a{k} [{string.Join(", ", Enumerable.Repeat($"*a{k - 1}", 10))}]\n");

        Sample.Refuses(() => YamlReader.Parse("a0: &a0 x\n" + string.Concat(levels), "f"), "f:7", "limit of 200000 values");
        Sample.Refuses(() => YamlReader.Parse("a: &a [*a]", "f"), "f:1", "no anchor");
    }

    [Theory]
    [InlineData("[")]
    [InlineData("{a: ")]
    [InlineData("- ")]
    public void Deep_nesting_is_refused(string opening) =>
        Sample.Refuses(() => YamlReader.Parse(string.Concat(Enumerable.Repeat(opening, 1_000_000)), "f"), "f:1", "nested deeper");

    [Theory]
    [InlineData("", "is empty")]
    [InlineData("time,xD\n0,96", "starts with \"format: 1\"")]
    [InlineData("format: 1\n---\nformat: 1", "second document")]
    public void A_file_that_is_no_single_map_is_refused(string text, string cause) =>
        Assert.Contains(cause, Assert.Throws<BadInputException>(() => ModelFile.Format.Parse(text, "f")).Message);

    [Fact]
    public void A_damaged_file_is_read_or_refused_with_a_line_but_never_crashes_a_reader()
    {
        const string noise = "{}[]:,-&*!|>'\"%@#?\\ \t\n0.e~<\u0001\u0085\ud800";
        var random = new Random(1);
        (string Text, Action<string> Read)[] readers =
        [
            (Sample.Configuration.With("    model", "#").With("    controller", "#"), text => Sample.Settings(text)),
            (Sample.Model, text => ModelFile.Format.Parse(text, "m.yaml")),
            (Sample.Controller, text => ControllerFile.Format.Parse(text, "c.yaml")),
        ];

        foreach (var (text, read) in Enumerable.Repeat(readers, 300).SelectMany(all => all))
        {
            var damaged = text.ToCharArray();
            for (var edits = random.Next(1, 4); edits > 0; edits--)
            {
                damaged[random.Next(damaged.Length)] = noise[random.Next(noise.Length)];
            }

            if (Record.Exception(() => read(new string(damaged))) is { } error)
            {
                Assert.True(error is BadInputException, $"{error}\n{new string(damaged)}");
                Assert.Matches(@"\.yaml:\d+: ", error.Message);
            }
        }
    }
}
