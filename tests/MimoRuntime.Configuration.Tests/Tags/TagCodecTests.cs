namespace MimoRuntime.Configuration.Tests.Tags;

public class TagCodecTests
{
    private static readonly TagSettings Siemens = Tag(TagType.Int16) with { Raw = new Interval(0, 27648) };

    [Theory]
    [InlineData("Abcd", 0x429B, 0x077A)]
    [InlineData("Cdab", 0x077A, 0x429B)]
    [InlineData("Badc", 0x9B42, 0x7A07)]
    [InlineData("Dcba", 0x7A07, 0x9B42)]
    public void A_float_is_read_and_written_in_each_byte_order(string order, ushort first, ushort second)
    {
        var tag = Tag(TagType.Float32) with { Order = Enum.Parse<ByteOrder>(order) };

        Assert.Equal(77.5146, Decode(tag, first, second).Value, 1e-5);
        Assert.Equal([first, second], Encode(tag, 77.5146));
    }

    [Theory]
    [InlineData("Int16", -2, new ushort[] { 0xFFFE })]
    [InlineData("UInt16", 65534, new ushort[] { 0xFFFE })]
    [InlineData("Int32", -65538, new ushort[] { 0xFFFE, 0xFFFE })]
    [InlineData("UInt32", 4294901758, new ushort[] { 0xFFFE, 0xFFFE })]
    public void Integers_keep_their_sign_and_all_their_digits(string type, double value, ushort[] words)
    {
        var codec = new TagCodec(Tag(Enum.Parse<TagType>(type)), new Interval(-1e10, 1e10));
        var coded = new ushort[codec.Width];
        codec.Encode(value, coded);

        Assert.Equal(value, codec.Decode(words).Value);
        Assert.Equal(words, coded);
    }

    [Fact]
    public void A_raw_span_scales_both_ways_and_may_run_backwards()
    {
        Assert.Equal(new TagValue(25, Validity.Valid), Decode(Siemens, 6912));
        Assert.Equal([6912], Encode(Siemens, 25));
        Assert.Equal([20736], Encode(Siemens with { Raw = new Interval(27648, 0) }, 25));
    }

    [Fact]
    public void An_output_never_leaves_its_span_but_a_simulated_transmitter_may()
    {
        ushort[] word = [0];
        new TagCodec(Siemens, new Interval(0, 100)).EncodeMeasurement(1000, word);

        Assert.Equal([27648], Encode(Siemens, 118));
        Assert.Equal([0], Encode(Siemens, -5));
        Assert.Equal([0x7FFF], word);
    }

    [Fact]
    public void Fault_values_are_compared_before_scaling_and_only_where_they_are_set()
    {
        var guarded = Siemens with { FaultValues = [0x7FFF, 0x8000] };

        Assert.Equal(new TagValue(double.NaN, Validity.Invalid), Decode(guarded, 0x7FFF));
        Assert.Equal(Validity.Invalid, Decode(guarded, 0x8000).Validity);
        Assert.Equal(new TagValue(100, Validity.Valid), Decode(Siemens with { Raw = new Interval(0, 32767) }, 0x7FFF));
    }

    [Theory]
    [InlineData(0x7FC0)]
    [InlineData(0x7F80)]
    [InlineData(0xFF80)]
    public void A_float_that_is_not_finite_is_no_value(ushort high) =>
        Assert.Equal(Validity.Invalid, Decode(Tag(TagType.Float32), high, 0).Validity);

    [Theory]
    [InlineData(3600, "Invalid")]
    [InlineData(3601, "OutOfRange")]
    [InlineData(4000, "Valid")]
    [InlineData(20000, "Valid")]
    [InlineData(20999, "OutOfRange")]
    [InlineData(21000, "Invalid")]
    public void NE_43_fails_a_reading_at_3_6_and_at_21_milliamperes(ushort microamperes, string validity) =>
        Assert.Equal(
            validity, Decode(Tag(TagType.UInt16) with { Raw = new Interval(4000, 20000), Ne43 = true }, microamperes).Validity.ToString());

    [Fact]
    public void A_bit_stands_for_the_two_ends_of_the_range()
    {
        Assert.Equal([0, 1], [Encode(Tag(TagType.Bit), 49)[0], Encode(Tag(TagType.Bit), 51)[0]]);
        Assert.Equal(100, Decode(Tag(TagType.Bit), 1).Value);
    }

    private static TagSettings Tag(TagType type) => new() { Device = "rack", Table = Table.Holding, Address = 0, Type = type };

    private static TagValue Decode(TagSettings tag, params ushort[] words) => new TagCodec(tag, new Interval(0, 100)).Decode(words);

    private static ushort[] Encode(TagSettings tag, double value)
    {
        var words = new ushort[tag.Width];
        new TagCodec(tag, new Interval(0, 100)).Encode(value, words);
        return words;
    }
}
