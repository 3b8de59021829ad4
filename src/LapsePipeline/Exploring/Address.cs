using LapsePipeline.Grouping;
using LapsePipeline.Intake.Numbers;
using LapsePipeline.Settings;

namespace LapsePipeline.Exploring;

/// <summary>The part of an address after the question mark, which holds the whole of a view.</summary>
internal sealed class Address(IReadOnlyList<(string Name, string Value)> parameters)
{
    /// <summary>Null if it is absent or blank.</summary>
    public string? this[string name] => All(name).FirstOrDefault();

    public IEnumerable<string> Names => parameters.Select(parameter => parameter.Name);

    public List<string> All(string name) =>
        [
            .. parameters
                .Where(parameter =>
                    parameter.Name == name && !string.IsNullOrWhiteSpace(parameter.Value)
                )
                .Select(parameter => parameter.Value),
        ];

    public double? Number(string name, double least, double most) =>
        this[name] is not { } text ? null
        : NumberReader.Parse(text) is { } number && number >= least && number <= most ? number
        : throw LapseException.Usage(
            $"{name} is '{text}', and must be a number from {least} to {most}."
        );

    /// <summary>The first of them if it is absent.</summary>
    public TChoice OneOf<TChoice>(string name)
        where TChoice : struct, Enum
    {
        var choices = Enum.GetValues<TChoice>();
        var text = this[name] ?? Json.Name(choices[0]);
        return choices
            .Cast<TChoice?>()
            .FirstOrDefault(choice => StudyPlan.Same(Json.Name(choice.GetValueOrDefault()), text))
            ?? throw LapseException.Usage(
                $"{name} is '{text}', and must be one of "
                    + $"{string.Join(", ", choices.Select(choice => Json.Name(choice)))}."
            );
    }

    public DateOnly? Date(string name) =>
        this[name] is not { } text
            ? null
            : SettingsRules.ParseDate(text)
                ?? throw LapseException.Usage(
                    $"{name} is '{text}', and must be a date written like 2025-12-31."
                );

    public Address Only(params string[] names) =>
        new([.. parameters.Where(parameter => names.Contains(parameter.Name))]);

    public Address With(string name, string value) => new([.. parameters, (name, value)]);

    public string At(string path)
    {
        var pairs = parameters
            .Where(parameter => parameter.Value.Length > 0)
            .Select(parameter =>
                $"{Uri.EscapeDataString(parameter.Name)}={Uri.EscapeDataString(parameter.Value)}"
            );
        return $"{path}?{string.Join('&', pairs)}".TrimEnd('?');
    }

    /// <summary>
    /// A misspelt condition would otherwise give the whole book's figures in silence.
    /// </summary>
    public void RefuseAllBut(params string[] known)
    {
        if (Names.Except(known).FirstOrDefault() is { } unknown)
            throw LapseException.Usage(
                $"There is no parameter '{unknown}'. They are {string.Join(", ", known)}."
            );
    }
}
