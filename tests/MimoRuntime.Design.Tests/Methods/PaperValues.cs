using System.Globalization;
using MimoRuntime.Models;

namespace MimoRuntime.Design.Tests;

/// <summary>The examples of Vu and Lee, and comparison with printed numbers.</summary>
internal static class PaperValues
{
    /// <summary>The paper's sequential setpoint steps on one of its plants.</summary>
    public static StepScenario Steps(string plant) => plant switch
    {
        "wood-berry" => new([new(0, 1, 0), new(1, 1, 80)], 160),
        "vinante-luyben" => new([new(0, 1, 0), new(1, 1, 50)], 100),
        _ => new([new(0, 1, 0), new(1, 1, 200), new(2, 5, 400)], 600),
    };

    /// <summary>Asserts that each value is within 0.1 % of the printed one, or one unit of its last digit.</summary>
    public static void Match(string printed, params double[] values)
    {
        foreach (var (text, value) in printed.Split(' ').Zip(values))
        {
            var expected = double.Parse(text, CultureInfo.InvariantCulture);
            var digit = text.Contains('.') ? Math.Pow(10, text.IndexOf('.') + 1 - text.Length) : 0;
            Assert.Equal(expected, value, Math.Max(digit, Math.Abs(expected) / 1000));
        }
    }

    /// <summary>Asserts kc, ti and, if it is printed, td of each loop; semicolons part the loops.</summary>
    public static void Match(string printed, Controller controller)
    {
        foreach (var (text, loop) in printed.Split("; ").Zip(((DiagonalController)controller).Loops.Cast<PidLoop>()))
        {
            Match(text, loop.Kc, loop.Ti.Value, loop.Td);
        }
    }
}
