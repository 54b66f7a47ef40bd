"""Whether a predictor that learned from English tickets can route others, with each listed encoder.

The tickets below are model-written and model-labelled.
"""

import numpy as np

from benchmarks import public_data
from benchmarks.report import print_table
from epredict.learners import encoder_names
from tests.support.data import fit_rows, probabilities

LANGUAGES = ("English", "German", "Spanish", "Russian", "Chinese")
TICKETS = {
    "lost_or_stolen_card": (
        "Someone has stolen my card",
        "Jemand hat meine Karte gestohlen",
        "Alguien me ha robado la tarjeta",
        "У меня украли карту",
        "我的卡被偷了",
    ),
    "terminate_account": (
        "I want to close my account for good",
        "Ich möchte mein Konto endgültig schließen",
        "Quiero cerrar mi cuenta para siempre",
        "Я хочу навсегда закрыть свой счёт",
        "我想永久注销我的账户",
    ),
    "age_limit": (
        "How old must I be to open an account?",
        "Wie alt muss ich sein, um ein Konto zu eröffnen?",
        "¿Qué edad debo tener para abrir una cuenta?",
        "Сколько мне должно быть лет, чтобы открыть счёт?",
        "我要多大年龄才能开户？",
    ),
    "transaction_charged_twice": (
        "I was charged twice for one purchase",
        "Ein Einkauf wurde mir zweimal berechnet",
        "Me han cobrado dos veces la misma compra",
        "За одну покупку с меня списали деньги дважды",
        "同一笔消费被扣了两次钱",
    ),
    "passcode_forgotten": (
        "I have forgotten my password for the app",
        "Ich habe mein Passwort für die App vergessen",
        "He olvidado la contraseña de la aplicación",
        "Я забыл пароль от приложения",
        "我忘记了应用的密码",
    ),
    "edit_personal_details": (
        "I have moved, and need to change my address",
        "Ich bin umgezogen und muss meine Adresse ändern",
        "Me he mudado y necesito cambiar mi dirección",
        "Я переехал, и мне нужно изменить адрес",
        "我搬家了，需要更改地址",
    ),
    "request_refund": (
        "I would like a refund for something that I bought",
        "Ich möchte eine Rückerstattung für einen Kauf",
        "Quisiera el reembolso de algo que compré",
        "Я хочу вернуть деньги за покупку",
        "我买的东西想要退款",
    ),
    "cancel_transfer": (
        "Please cancel the transfer that I just made",
        "Bitte stornieren Sie meine letzte Überweisung",
        "Por favor, cancelen la transferencia que acabo de hacer",
        "Отмените, пожалуйста, мой последний перевод",
        "请取消我刚才的转账",
    ),
}


def main() -> None:
    folder, lines = public_data.data_folder(__doc__), []
    train = public_data.shuffled(public_data.load(folder, "banking77"), 0)[:2000]
    for name in encoder_names():
        predictor = fit_rows(train, learner="embedding", encoder=name, features=["text"])
        rows = [{"text": text} for texts in TICKETS.values() for text in texts]
        likeliest = probabilities(predictor, rows).mean(axis=0).argmax(axis=1)
        answers = np.array(predictor.plan.labels)[likeliest].reshape(len(TICKETS), -1)
        lines.append([name, *np.equal(answers.T, list(TICKETS)).sum(axis=1)])
    print_table(f"Routed rightly, of {len(TICKETS)}", ["encoder", *LANGUAGES], lines)


if __name__ == "__main__":
    main()
