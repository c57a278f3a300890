// SPDX-License-Identifier: MIT
pragma solidity ^0.8.20;

// Token is as much of ERC-20 as a payment needs. Anyone may mint it.
contract Token {
    event Transfer(address indexed from, address indexed to, uint256 value);

    mapping(address => uint256) public balanceOf;

    function mint(address to, uint256 value) external {
        balanceOf[to] += value;
        emit Transfer(address(0), to, value);
    }

    // transfer reverts if the sender has too little.
    function transfer(address to, uint256 value) external returns (bool) {
        balanceOf[msg.sender] -= value;
        balanceOf[to] += value;
        emit Transfer(msg.sender, to, value);
        return true;
    }
}

// Account is a smart account: it pays from its own balance, in a transaction
// that somebody else sends.
contract Account {
    function pay(Token token, address to, uint256 value) external {
        token.transfer(to, value);
    }
}
