using MathNet.Numerics.RootFinding;

namespace MimoRuntime.Design;

/// <summary>Brent's method, freed of its absolute tolerances so that it serves any unit.</summary>
internal static class Root
{
    /// <summary>The zero of a function whose sign differs at the two ends.</summary>
    public static double Between(Func<double, double> function, double from, double to)
    {
        double first = function(from), span = first - function(to);
        var found = Brent.TryFindRoot(share => function(from + share * (to - from)) / span, 0, 1, 1e-9, 60, out var root);
        return from + (found ? root : first / span) * (to - from);
    }

    /// <summary>The zeros at which the function changes sign between neighbours of a rising grid.</summary>
    public static IEnumerable<double> Along(Func<double, double> function, IEnumerable<double> grid)
    {
        var (lastPlace, lastValue) = (0.0, double.NaN);
        foreach (var place in grid)
        {
            var value = function(place);
            if (lastValue * value < 0 || (value == 0 && Math.Abs(lastValue) > 0))
            {
                yield return Between(function, lastPlace, place);
            }

            (lastPlace, lastValue) = (place, value);
        }
    }
}
