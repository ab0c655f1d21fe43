using System.Numerics;
using CsCheck;

namespace MimoRuntime.Models.Tests;

public class NotationTests
{
    [Theory]
    [InlineData("12.8 exp(-3s) / (16.7s + 1)")]
    [InlineData("12.8*exp(-3*s)/(16.7*s+1)")]
    [InlineData("12.8e^{-3s}/(16.7s+1)")]
    [InlineData("12.8 e^(−3s) / (1 + 16.7 s)")]
    [InlineData("12.8e^-3s/(16.7s+1)")]
    [InlineData("12.8 e-3s/(16.7s+1)")]
    [InlineData("12.8·e⁻³ˢ/(16.7s + 1)")]
    [InlineData(@"\frac{12.8\mathrm{e}^{-3s}}{16.7s + 1}")]
    [InlineData(@"\frac{12.8}{16.7s+1}e^{-3s}")]
    [InlineData("1.28e1 * exp(-s*3) * (16.7*s + 1)^-1")]
    [InlineData("25.6\u00A0exp(–3s) / (33.4s + 2)")]
    [InlineData("12.8/(16.7s+1) exp(-3s)")]
    public void Every_spelling_of_a_lag_with_dead_time_reads_the_same(string text) =>
        Assert.Equal("12.8*exp(-3*s)/(16.7*s+1)", TransferFunction.Parse(text).ToString());

    [Theory]
    [InlineData("1/(s+1)(2s+1)", 1 / 15.0)]
    [InlineData("1/(s+1)*(2s+1)", 5 / 3.0)]
    [InlineData("-s^2/(s+1)²", -4 / 9.0)]
    [InlineData("2(1 + 1/5s + 3s)", 14.2)]
    [InlineData("1/(1 + 1/s)", 2 / 3.0)]
    [InlineData("1/(s+1) - 2/(3s+1)", 1 / 3.0 - 2 / 7.0)]
    [InlineData("1e-3*s + .5", 0.502)]
    [InlineData("0", 0)]
    public void Operators_bind_as_in_print(string text, double atTwo) =>
        Assert.Equal(atTwo, TransferFunction.Parse(text).Evaluate(2).Real, 1e-12);

    [Theory]
    [InlineData("", "ends too early")]
    [InlineData("1/(s+1", "never closed")]
    [InlineData("12,8/(s+1)", "decimal point")]
    [InlineData("k/(s+1)", "\"k\" at character 1")]
    [InlineData("1 2", "\"2\" at character 3")]
    [InlineData("exp(3s)", "prediction")]
    [InlineData("exp(-3)", "dead time is exp(-θs)")]
    [InlineData("12.8e-3s/(s+1)", "dead time or a power of ten")]
    [InlineData("1/(s-s)", "divides by zero")]
    [InlineData("1/(1+exp(-s))", "in a denominator")]
    [InlineData("1/(s+1)^0.5", "whole number")]
    [InlineData("1/(s+1)^1000000", "at most 64")]
    [InlineData("1e999", "too large")]
    public void A_mistake_is_named(string text, string cause) =>
        Assert.Contains(cause, Assert.Throws<BadInputException>(() => TransferFunction.Parse(text)).Message);

    [Fact]
    public void Deep_nesting_is_refused_before_it_can_overflow_the_stack() => Assert.Contains(
        "nest at most",
        Assert.Throws<BadInputException>(() => TransferFunction.Parse(new string('(', 50_000) + "s" + new string(')', 50_000))).Message);

    [Fact]
    public void What_is_written_reads_back_to_the_same_text()
    {
        var factor = Gen.Double[1e-6, 1e6].Array[1, 3].Select(c => new Polynomial([1, .. c]));
        var term = Gen.Select(
            Gen.Double[-1e9, 1e9], factor.Array[0, 2], factor.Array[1, 3], Gen.Double[0, 100], (k, a, b, d) => new Term(k, a, b, d));
        var random = new PCG(1, 1);
        for (var k = 0; k < 300; k++)
        {
            var written = new TransferFunction(term.Array[1, 3].Generate(random, null, out _));
            var read = TransferFunction.Parse(written.ToString());
            Assert.Equal(written.Terms.Select(t => t.ToString()).Order(), read.Terms.Select(t => t.ToString()).Order());
        }
    }

    [Fact]
    public void Random_text_is_read_or_refused_and_never_crashes()
    {
        string[] pieces =
            ["s", "(", ")", "+", "-", "*", "/", "^", "e", "exp", "1", "0", "64", "2.5", " ", "{", "}", "²", "⁻", @"\frac", "٣"];
        var random = new Random(7);
        var read = 0;
        for (var k = 0; k < 20_000; k++)
        {
            var text = k % 4 == 0
                ? new string([.. Enumerable.Range(0, random.Next(30)).Select(_ => (char)random.Next(k % 8 == 0 ? 0x10000 : 256))])
                : string.Concat(random.GetItems(pieces, random.Next(1, 12)));
            var error = Record.Exception(() => TransferFunction.Parse(text).Evaluate(Complex.ImaginaryOne));
            Assert.True(error is null or BadInputException, $"{text}: {error}");
            read += error is null ? 1 : 0;
        }

        Assert.True(read > 100);
    }
}
