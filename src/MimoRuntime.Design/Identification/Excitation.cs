namespace MimoRuntime.Design.Identification;

/// <summary>Which inputs a log can tell anything about.</summary>
/// <param name="Still">Those that never moved.</param>
/// <param name="Together">Those that moved only in step with others, so that no fit can share the effect out among them.</param>
/// <param name="Used">Those that go into the fit: all that moved, less any that the ones before it already stand for.</param>
internal sealed record Excitation(int[] Still, int[] Together, int[] Used)
{
    /// <summary>An input has moved by itself if the others leave this share of its variance unexplained: 3 % of its movement.</summary>
    private const double OwnShare = 1e-3;

    public static Excitation Of(double[] times, Staircase[] inputs)
    {
        // A change in the last row has had no effect yet.
        var columns = inputs.Select(input => Centred([.. times[..^1].Select(input.At)])).ToArray();
        var moved = Enumerable.Range(0, inputs.Length).Where(j => inputs[j].Times.Any(time => time < times[^1])).ToArray();
        var used = new List<int>();
        foreach (var input in moved.Where(input => !IsExplained(input, used)))
        {
            used.Add(input);
        }

        return new(
            [.. Enumerable.Range(0, inputs.Length).Except(moved)], [.. moved.Where(j => IsExplained(j, moved.Except([j])))], [.. used]);

        bool IsExplained(int input, IEnumerable<int> others) =>
            new NormalEquations([.. others.Select(other => columns[other])]).Explained(columns[input])
            > (1 - OwnShare) * Vectors.Dot(columns[input], columns[input]);
    }

    /// <summary>An input's place in the fit, or −1 if the fit says nothing about it.</summary>
    public int PathOf(int input) => Together.Contains(input) ? -1 : Array.IndexOf(Used, input);

    /// <summary>A sentence for each kind of input that is left out.</summary>
    public IEnumerable<string> Complaints(IReadOnlyList<LoggedSignal> inputs)
    {
        foreach (var input in Still)
        {
            yield return $"\"{inputs[input].Name}\" never moved, so it is not fitted.";
        }

        if (Together.Length > 0)
        {
            yield return $"{string.Join(" and ", Together.Select(input => $"\"{inputs[input].Name}\""))} moved only together, "
                + "so their effects cannot be told apart and are not fitted.";
        }
    }

    private static double[] Centred(double[] values)
    {
        var mean = values.Average();
        return [.. values.Select(value => value - mean)];
    }
}
